package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.data.Examples;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Round;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.rows.ClusterScores;
import io.proxark.internal.rows.Scores;
import io.proxark.internal.rows.Standardization;
import java.util.Collections;

/**
 * The variance of a fit's gradient, from the scores of its rows.
 *
 * @param units turn the scores' columns into the variables
 */
record Sandwich(Fitter fitter, Scores scores, Standardization units, int[] variables) {
  /** A pass over the clusters holds a block's scores about this many times. */
  private static final int COPIES = 6;

  /** HC0, in one round. */
  DenseMatrix byRow() {
    Scores own = scores;
    long size = (long) variables.length * variables.length;
    return units.hessian(
        1,
        fitter.rows().run(Round.sum("scores", Round.Access.NONE, size, own::squares)),
        variables);
  }

  /**
   * From the sums over each of G clusters, times G/(G − 1) if it is corrected. A cluster's scores
   * meet on the block that owns its name. Dense scores of sparse rows may need several passes.
   */
  DenseMatrix byCluster(boolean corrected) {
    Engine<Examples> rows = fitter.rows();
    int order = variables.length;
    double bytes =
        (double) Double.BYTES * order * fitter.design().data().summary().rows() / rows.blocks();
    int passes = scores.isDense() ? 1 + (int) (COPIES * bytes / rows.platform().heapPerTask()) : 1;
    double[] sums = new double[order * order + 1];
    for (int pass = 0; pass < passes; pass++) {
      Vectors.addTo(sums, 1, pass(rows, scores, pass, passes));
    }
    double count = sums[order * order];
    require(count > 1, "clustered errors need at least two clusters, but the key has one level");
    return units.hessian(corrected ? count / (count - 1) : 1, sums, variables);
  }

  private static double[] pass(Engine<Examples> rows, Scores scores, int pass, int passes) {
    int blocks = rows.blocks();
    int order = scores.order();
    try (Engine<double[]> squares =
        rows.<ClusterScores, double[]>exchange(
            blocks,
            (block, memory) ->
                block.count() == 0
                    ? Collections.nCopies(blocks, null)
                    : ClusterScores.of(scores, block, memory, pass, passes).cut(blocks),
            (pieces, memory) -> ClusterScores.squares(pieces, order))) {
      return squares.run(
          Round.sum(
              "scores by cluster",
              Round.Access.NONE,
              (long) order * order,
              (sum, memory) -> sum.clone()));
    }
  }
}
