package io.proxark.internal.survival;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Program;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The numbers sum·exp(level), which may lie far beyond the range of a double.
 *
 * @param sum empty if there is nothing
 */
record Scaled(double level, double[] sum) implements Serializable {
  /** It is finite, so that two such levels differ by 0. */
  static final double LOWEST = -Double.MAX_VALUE;

  static final Scaled NONE = new Scaled(LOWEST, Program.NOTHING);

  boolean isEmpty() {
    return sum.length == 0;
  }

  /** The first so many of them, over exp(other). */
  double[] at(double other, int length) {
    return isEmpty()
        ? new double[length]
        : Vectors.times(Math.exp(level - other), Arrays.copyOf(sum, length));
  }

  Scaled plus(Scaled other) {
    double top = Math.max(level, other.level);
    int length = Math.max(sum.length, other.sum.length);
    return new Scaled(top, Vectors.plus(at(top, length), other.at(top, length)));
  }
}
