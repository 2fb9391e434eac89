package io.proxark.internal.function;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;

/** The set x ≥ 0, Σ x_j = total. */
public record Simplex(double total) implements Indicator {
  public Simplex {
    Checks.nonNegative("the total", total);
  }

  /** max(v − t, 0), with t found from the largest entries down. */
  @Override
  public double[] project(double[] v) {
    double[] sorted = v.clone();
    Arrays.sort(sorted);
    double top = sorted[v.length - 1]; // Measured from the top, a huge v loses no digits.
    double sum = 0;
    double threshold = -total;
    for (int count = 1; count <= v.length && sorted[v.length - count] - top > threshold; count++) {
      sum += sorted[v.length - count] - top;
      threshold = (sum - total) / count;
    }
    double cut = threshold;
    return Vectors.map(v, value -> Math.max(0, value - top - cut));
  }
}
