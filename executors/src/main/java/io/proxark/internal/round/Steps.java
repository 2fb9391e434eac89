package io.proxark.internal.round;

import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;

/** The vector arithmetic of a {@link Program}. Records serialize faster than lambdas. */
public final class Steps {
  private Steps() {}

  /** register ← value. */
  public record Store(long register, Operand value) implements Round.Task<Object, double[]> {
    @Override
    public double[] run(Object block, Memory memory) {
      memory.put(register, value.evaluate(memory, 0));
      return Program.NOTHING;
    }
  }

  /** Answers ⟨left, right⟩. */
  public record Dot(Operand left, Operand right) implements Round.Task<Object, double[]> {
    @Override
    public double[] run(Object block, Memory memory) {
      return new double[] {Vectors.dot(left.evaluate(memory, 0), right.evaluate(memory, 0))};
    }
  }

  /** Frees every register but these. */
  public record KeepOnly(long[] ascending) implements Round.Task<Object, double[]> {
    @Override
    public double[] run(Object block, Memory memory) {
      memory
          .registers()
          .keySet()
          .removeIf(register -> Arrays.binarySearch(ascending, register) < 0);
      return Program.NOTHING;
    }
  }
}
