package io.proxark.internal.rows;

import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Panel;

/** Accumulates Xᵀ·factors for each output, laid out like the variables. */
final class AdjointSum {
  private final int outputs;
  private final Panel sums;

  AdjointSum(int outputs, int width) {
    this.outputs = outputs;
    this.sums = new Panel(outputs, width);
  }

  /** The factors are by row, and then by output. The intercept is a column of ones. */
  void add(Matrix tile, double[] factors) {
    sums.addAdjoint(tile, factors);
    for (int c = 0; c < outputs; c++) {
      double sum = 0;
      for (int k = c; k < tile.rows() * outputs; k += outputs) {
        sum += factors[k];
      }
      sums.addToLast(c, sum);
    }
  }

  double[] sum() {
    return sums.vectors();
  }
}
