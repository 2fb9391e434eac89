package io.proxark.internal.rows;

import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;

/** Accumulates Xᵀ·factors for each output, laid out like the variables. */
final class AdjointSum {
  private final double[][] sums;

  AdjointSum(int outputs, int width) {
    sums = new double[outputs][width];
  }

  /** The factors are by output and row. The intercept is a column of ones. */
  void add(Matrix tile, double[][] factors) {
    for (int c = 0; c < sums.length; c++) {
      tile.addAdjoint(factors[c], 0, sums[c]);
      sums[c][sums[c].length - 1] += Vectors.sum(factors[c]);
    }
  }

  double[] sum() {
    return Arrays.stream(sums).reduce(Vectors::concat).orElseThrow();
  }
}
