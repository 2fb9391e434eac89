package io.proxark.internal.rows;

import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Panel;
import io.proxark.internal.linalg.Strip;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Accumulates Xᵀ·factors for each output, laid out like the variables. */
final class AdjointSum {
  /** Tiles wait until they have so many factors, which is 2 MB. */
  private static final int MOST_WAITING = 1 << 18;

  private final int outputs;
  private final long length;
  private final Panel sums;

  /** Each with its factors. */
  private final List<Map.Entry<Matrix, double[]>> waiting = new ArrayList<>();

  private int waitingFactors;

  AdjointSum(int outputs, int width) {
    this.length = (long) outputs * width;
    this.outputs = outputs;
    this.sums = new Panel(outputs, width);
  }

  /**
   * The factors are by row, and then by output. The intercept is a column of ones.
   *
   * <p>Sums that outweigh a sparse tile would drive the coefficients out of the cache, and be
   * driven out in turn. Such tiles wait, and are read again in a row.
   */
  void add(Matrix tile, double[] factors) {
    if (length > tile.size() && Strip.of(tile) == null) {
      waiting.add(Map.entry(tile, Arrays.copyOf(factors, tile.rows() * outputs)));
      waitingFactors += tile.rows() * outputs;
      if (waitingFactors >= MOST_WAITING) {
        addWaiting();
      }
    } else {
      sums.addAdjoint(tile, factors);
    }
    for (int c = 0; c < outputs; c++) {
      double sum = 0;
      for (int k = c; k < tile.rows() * outputs; k += outputs) {
        sum += factors[k];
      }
      sums.addToLast(c, sum);
    }
  }

  private void addWaiting() {
    waiting.forEach(tile -> sums.addAdjoint(tile.getKey(), tile.getValue()));
    waiting.clear();
    waitingFactors = 0;
  }

  double[] sum() {
    addWaiting();
    return sums.vectors();
  }
}
