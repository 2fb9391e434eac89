package io.proxark.internal.rows;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.Metric;

/**
 * Rows x with the inner products Σ_j w_j·z_ij·z_kj of their standardized form z. Those are (x_i −
 * m)ᵀF(x_k − m) plus the w of the intercept, where m are the centres and F = w/scale². So they need
 * only the stored entries.
 *
 * @param roots √F
 * @param alongCentre x_iᵀF m
 * @param shared mᵀF m, and the intercept's w
 * @param squares each row's product with itself
 */
record CentredRows(
    SparseMatrix x, double[] roots, double[] alongCentre, double shared, double[] squares) {
  static CentredRows of(SparseMatrix x, Standardization units, double[] w) {
    double[] roots = Vectors.over(Vectors.map(w, Math::sqrt), units.scales());
    double[] centre = Vectors.times(roots, units.centres());
    double[] along = x.apply(Vectors.times(roots, centre));
    double shared = Vectors.dot(centre, centre) + w[w.length - 1];
    double[] squares = new double[x.rows()];
    for (int i = 0; i < squares.length; i++) {
      double own = 0;
      for (int k = x.starts()[i], end = x.starts()[i + 1]; k < end; k++) {
        double entry = x.values()[k] * roots[x.indices()[k]];
        own += entry * entry;
      }
      squares[i] = Math.max(own - 2 * along[i] + shared, Metric.FLOOR * shared + Double.MIN_NORMAL);
    }
    return new CentredRows(x, roots, along, shared, squares);
  }

  /** A length beside which single precision holds every product. */
  double unit() {
    return Math.sqrt(Math.max(shared, Vectors.maxAbs(squares)));
  }

  /** The products of the chosen rows with their sum, weighted by u. */
  double[] products(int[] chosen, double[] u) {
    double[] totals = x.adjoint(Vectors.with(new double[x.rows()], chosen, u));
    double[] weighted = Vectors.of(totals.length, j -> roots[j] * totals[j] * roots[j]);
    double[] along = Vectors.select(alongCentre, chosen);
    double sum = Vectors.sum(u);
    double common = shared * sum - Vectors.dot(along, u);
    return Vectors.of(
        chosen.length, k -> x.rowTimes(chosen[k], weighted) + common - sum * along[k]);
  }

  /** The products between the chosen rows, over the unit squared. */
  float[][] gram(int[] chosen) {
    SparseMatrix columns = SparseMatrix.transposeOf(SparseMatrix.ofRows(x, chosen));
    for (int j = 0; j < roots.length; j++) {
      for (int k = columns.starts()[j]; k < columns.starts()[j + 1]; k++) {
        columns.values()[k] *= roots[j];
      }
    }
    DenseMatrix own = Gram.ofColumns(columns);
    double[] along = Vectors.select(alongCentre, chosen);
    double square = Math.pow(unit(), 2);
    return FormedMoves.floats(
        chosen.length, (i, k) -> (own.get(i, k) + shared - along[i] - along[k]) / square);
  }
}
