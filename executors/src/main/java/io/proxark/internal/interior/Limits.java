package io.proxark.internal.interior;

import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * How rows between limits become those of a cone program: equations, upper limits, lower limits.
 */
public record Limits(double[] lower, double[] upper) {
  int[] equations() {
    return Vectors.where(lower.length, i -> lower[i] == upper[i]);
  }

  int[] atMost() {
    return Vectors.where(lower.length, i -> lower[i] != upper[i] && Double.isFinite(upper[i]));
  }

  int[] atLeast() {
    return Vectors.where(lower.length, i -> lower[i] != upper[i] && Double.isFinite(lower[i]));
  }

  /** From the program's z, the objective's rate of change with each row's limit. */
  public double[] prices(double[] z) {
    double[] prices = new double[lower.length];
    int next = 0;
    for (int i : IntStream.concat(Arrays.stream(equations()), Arrays.stream(atMost())).toArray()) {
      prices[i] -= z[next++];
    }
    for (int i : atLeast()) {
      prices[i] += z[next++];
    }
    return prices;
  }
}
