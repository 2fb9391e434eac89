package io.proxark.internal.round;

import java.util.Arrays;

/** A block's piece of a vector, which is added up from the registers only where it is read. */
public record Piece(Operand vector, Memory memory, int length) {
  /** It must not be changed. */
  public double[] whole() {
    return vector.evaluate(memory, length);
  }

  /** Fills the buffer with the entries from one on. The vector must have no common part. */
  public double[] copy(int from, double[] buffer) {
    Arrays.fill(buffer, 0);
    return vector.addTo(buffer, memory, from);
  }
}
