package io.proxark.internal.objective;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.SymmetricEigen;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Round;
import io.proxark.internal.rows.ClusterScores;
import io.proxark.internal.rows.Scores;
import io.proxark.internal.rows.Standardization;
import java.util.Arrays;
import java.util.Collections;

/**
 * The variance of a fit's gradient, from the scores of its rows.
 *
 * @param units turn the scores' columns into the variables
 */
record Sandwich(Ground ground, Scores scores, Standardization units, int[] variables) {
  /** A pass over the clusters holds a block's scores about this many times. */
  private static final int COPIES = 6;

  /**
   * Σ s sᵀ over the sums s of some clusters, the least number of clusters that a key has, and the
   * number of keys.
   */
  record Clustered(DenseMatrix meat, double count, int keys) {
    /** G/(G − 1). */
    double correction() {
      return count / (count - 1);
    }
  }

  /**
   * bread·meat·bread, times a factor. Two keys' clusters can make that indefinite, and then its
   * negative part is cut.
   */
  static DenseMatrix around(DenseMatrix bread, DenseMatrix meat, double factor) {
    DenseMatrix whole =
        DenseMatrix.square(Vectors.times(factor, bread.times(meat).times(bread).values()));
    return Arrays.stream(whole.diagonal()).anyMatch(variance -> variance < 0)
        ? SymmetricEigen.of(whole.symmetricPart()).map(value -> Math.max(0, value))
        : whole;
  }

  /** HC0, in one round. */
  DenseMatrix byRow() {
    Scores own = scores;
    long size = (long) variables.length * variables.length;
    return units.hessian(
        1,
        ground.rows().run(Round.sum("scores", Round.Access.NONE, size, own::squares)),
        variables);
  }

  /**
   * Of two keys it is the sum of theirs, less that of their pairs (Cameron, Gelbach and Miller).
   */
  Clustered byClusters() {
    int keys =
        ground
            .rows()
            .run(
                Round.<Examples, Integer>of(
                    "count keys", (block, memory) -> block.sides().clusters().size(), Math::max));
    Clustered first = by((block, memory) -> block.sides().clusters().get(0));
    if (keys == 1) {
      return first;
    }
    Clustered second = by((block, memory) -> block.sides().clusters().get(1));
    Clustered pairs =
        by(
            (block, memory) -> {
              KeyColumn a = block.sides().clusters().get(0);
              KeyColumn b = block.sides().clusters().get(1);
              return KeyColumn.ofNumbers(
                  block.count(),
                  row -> 31 * a.levels().hash(a.codes()[row]) + b.levels().hash(b.codes()[row]));
            });
    return new Clustered(
        first.meat.plus(1, second.meat).plus(-1, pairs.meat),
        Math.min(first.count, second.count),
        keys);
  }

  /**
   * A cluster's scores meet on the block that owns its name. Dense scores of sparse rows may need
   * several passes.
   */
  Clustered by(Round.Task<Examples, KeyColumn> clusters) {
    Engine<Examples> rows = ground.rows();
    int order = variables.length;
    double bytes =
        (double) Double.BYTES * order * ground.design().data().summary().rows() / rows.blocks();
    int passes = scores.isDense() ? 1 + (int) (COPIES * bytes / rows.platform().heapPerTask()) : 1;
    double[] sums = new double[order * order + 1];
    for (int pass = 0; pass < passes; pass++) {
      Vectors.addTo(sums, 1, pass(rows, scores, clusters, pass, passes));
    }
    double count = sums[order * order];
    require(count > 1, "clustered errors need at least two clusters, but the key has one level");
    return new Clustered(units.hessian(1, sums, variables), count, 1);
  }

  private static double[] pass(
      Engine<Examples> rows,
      Scores scores,
      Round.Task<Examples, KeyColumn> clusters,
      int pass,
      int passes) {
    int blocks = rows.blocks();
    int order = scores.order();
    try (Engine<double[]> squares =
        rows.<ClusterScores, double[]>exchange(
            blocks,
            (block, memory) ->
                block.count() == 0
                    ? Collections.nCopies(blocks, null)
                    : ClusterScores.of(
                            scores, block, clusters.run(block, memory), memory, pass, passes)
                        .cut(blocks),
            (pieces, memory) -> ClusterScores.squares(pieces, order))) {
      return squares.run(
          Round.sum(
              "scores by cluster",
              Round.Access.NONE,
              (long) order * order,
              (sum, memory) -> sum.clone()));
    }
  }

  /** The covariance of a sum over rows: HC0, or from G clusters and times G/(G − 1). */
  DenseMatrix covariance(DenseMatrix bread, Errors kind) {
    if (kind == Errors.ROBUST) {
      return around(bread, byRow(), 1);
    }
    Clustered clustered = byClusters();
    return around(bread, clustered.meat, clustered.correction());
  }
}
