package io.proxark.internal.keys;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Response;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Family;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Drops the rows of absorbed levels that tell nothing of the features: a level with one row, and
 * one whose labels all lie at an end that no finite effect reaches.
 *
 * @param dropped the held columns that are dropped so far
 */
public record Pruning(Layout layout, Family loss, Response response, BitSet dropped)
    implements Serializable {
  /** Rows, own levels that are left, and then three figures by held column. */
  private static final int HEAD = 2;

  /**
   * What is left.
   *
   * @param weights by held column
   */
  public record Left(Pruning pruning, long rows, long ownLevels, double[] weights) {}

  /** Each round drops what the last has left in that state, until none does. */
  public static Left run(Rounds<Examples> rows, Layout layout, Family loss, Response response) {
    int columns = layout.columns();
    for (BitSet dropped = new BitSet(); ; ) {
      Pruning pruning = new Pruning(layout, loss, response, (BitSet) dropped.clone());
      double[] sums =
          rows.run(
              Round.sum(
                  "drop idle levels",
                  Round.Access.NONE,
                  3L * columns,
                  (block, memory) -> pruning.sums(block)));
      int[] idle =
          Vectors.where(
              columns,
              j -> sums[HEAD + 3 * j] > 0 && isIdle(sums[HEAD + 3 * j], sums[HEAD + 3 * j + 1]));
      if (idle.length == 0) {
        return new Left(
            pruning,
            (long) sums[0],
            (long) sums[1],
            Vectors.of(columns, j -> sums[HEAD + 3 * j + 2]));
      }
      Arrays.stream(idle).forEach(dropped::set);
    }
  }

  private static boolean isIdle(double rows, double tails) {
    return rows == 1 || Math.abs(tails) == rows;
  }

  /** The block's weights, with 0 for the rows that are dropped. */
  public double[] weights(Examples block) {
    SparseMatrix held = requireNonNull(block.sides().held());
    int[] codes = block.sides().keys().get(0).codes();
    double[] weights = Vectors.of(codes.length, block::weight);
    for (int from = 0, to = 0; from < codes.length; from = to) {
      int rows = 0;
      int tails = 0;
      for (; to < codes.length && codes[to] == codes[from]; to++) {
        for (int k = held.starts()[to]; k < held.starts()[to + 1]; k++) {
          weights[to] = dropped.get(held.indices()[k] - layout.first()) ? 0 : weights[to];
        }
        rows += weights[to] > 0 ? 1 : 0;
        tails += weights[to] > 0 ? tail(block, to) : 0;
      }
      if (codes[from] >= 0 && isIdle(rows, tails)) {
        Arrays.fill(weights, from, to, 0);
      }
    }
    return weights;
  }

  private int tail(Examples block, int row) {
    return loss.hasTail() || loss.hasFlatSide() ? loss.tail(response.of(block.labels()[row])) : 0;
  }

  private double[] sums(Examples block) {
    SparseMatrix held = requireNonNull(block.sides().held());
    int[] codes = block.sides().keys().get(0).codes();
    double[] weights = weights(block);
    double[] sums = new double[HEAD + 3 * layout.columns()];
    for (int row = 0, last = -1; row < codes.length; row++) {
      if (weights[row] > 0) {
        sums[0]++;
        sums[1] += codes[row] > last ? 1 : 0;
        last = Math.max(last, codes[row]);
        for (int k = held.starts()[row]; k < held.starts()[row + 1]; k++) {
          int at = HEAD + 3 * (held.indices()[k] - layout.first());
          sums[at]++;
          sums[at + 1] += tail(block, row);
          sums[at + 2] += weights[row];
        }
      }
    }
    return sums;
  }
}
