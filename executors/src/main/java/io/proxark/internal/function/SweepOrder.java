package io.proxark.internal.function;

import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;

/**
 * The variables of a penalty, by what a sweep must read of them. A wide model's sweeps wait for
 * memory, and a test for each variable's kind could not be predicted.
 *
 * @param plain those with no L1 term and no bound, which have a ridge at most
 * @param idle those that their bounds hold at 0, such as the columns that no row uses
 * @param others all the rest
 */
public record SweepOrder(int[] plain, int[] idle, int[] others) implements Serializable {
  static SweepOrder of(double[] l1, double[] lower, double[] upper) {
    int[][] kinds =
        Vectors.group(
            l1.length,
            3,
            j ->
                l1[j] == 0
                        && lower[j] == Double.NEGATIVE_INFINITY
                        && upper[j] == Double.POSITIVE_INFINITY
                    ? 0
                    : lower[j] == 0 && upper[j] == 0 ? 1 : 2);
    return new SweepOrder(kinds[0], kinds[1], kinds[2]);
  }
}
