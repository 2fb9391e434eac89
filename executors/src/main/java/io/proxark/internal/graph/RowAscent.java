package io.proxark.internal.graph;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.Metric;
import io.proxark.internal.newton.PenalizedQuadratic;
import io.proxark.internal.newton.Sweep;
import java.util.List;
import java.util.Optional;

/**
 * Raises the dual log det W, where W = C − λ and |λ_ij| ≤ w_ij, one row after another (Friedman,
 * Hastie and Tibshirani). The best row j is Wβ, where β minimizes ½βᵀWβ − c_jᵀβ + Σ w_ij|β_i| with
 * β_j = 0. That is a lasso, and row j of X is (e_j − β)/(W_jj − βᵀWβ).
 */
final class RowAscent {
  /** The other rows will move, so a lasso only shrinks its residual by this factor. */
  private static final double ROW_ACCURACY = 0.1;

  private final Component data;
  private final double[][] w;
  private final double[][] betas;
  private final double[] diagonal;
  private long rowsAdded;

  RowAscent(Component data, DenseMatrix fitted, DenseMatrix regressions) {
    this.data = data;
    this.w = fitted.toRows();
    this.betas = regressions.toRows();
    this.diagonal = fitted.diagonal();
  }

  /** W, which is positive definite if it was at the start. */
  DenseMatrix fitted() {
    return DenseMatrix.ofAny(w);
  }

  /** The β of each row. */
  DenseMatrix regressions() {
    return DenseMatrix.ofAny(betas);
  }

  /** The multiplications so far. */
  double work() {
    return (double) rowsAdded * w.length;
  }

  /** It ends early once that much work is done. */
  void sweep(double mostWork) {
    CoefficientPenalty none = CoefficientPenalty.none(w.length);
    Metric metric = new Metric.Products(diagonal, this::times, () -> Optional.of(moves()), null);
    for (int j = 0; j < w.length && work() < mostWork; j++) {
      int[] own = {j};
      CoefficientPenalty lasso =
          CoefficientPenalty.of(
              data.weights().row(j),
              none.l2(),
              Vectors.with(none.lower(), own, new double[1]),
              Vectors.with(none.upper(), own, new double[1]),
              List.of());
      double[] slopes = Vectors.minus(times(betas[j]), data.covariance().row(j));
      replaceRow(j, PenalizedQuadratic.minimize(metric, slopes, lasso, betas[j], ROW_ACCURACY));
    }
  }

  /** W stays definite as long as the Schur complement W_jj − βᵀWβ is positive. */
  private void replaceRow(int j, double[] beta) {
    double[] row = times(beta);
    betas[j] = beta;
    if (Vectors.dot(row, beta) < diagonal[j]) {
      row[j] = diagonal[j];
      w[j] = row;
      for (int i = 0; i < w.length; i++) {
        w[i][j] = row[i];
      }
    }
  }

  private double[] times(double[] v) {
    double[] product = new double[v.length];
    for (int i = 0; i < v.length; i++) {
      if (v[i] != 0) {
        addRow(product, i, v[i]);
      }
    }
    return product;
  }

  private Sweep moves() {
    double[] product = new double[w.length];
    return new Sweep(i -> product[i], (i, step) -> addRow(product, i, step));
  }

  private void addRow(double[] target, int i, double factor) {
    Vectors.addTo(target, factor, w[i]);
    rowsAdded++;
  }

  /** X, with the zeros of the lassos. Far from the optimum it may not be definite. */
  DenseMatrix sparsePrecision() {
    double[][] rows = new double[w.length][];
    for (int j = 0; j < w.length; j++) {
      double own = 1 / (diagonal[j] - Vectors.dot(w[j], betas[j]));
      rows[j] = Vectors.times(-own, betas[j]);
      rows[j][j] = own;
    }
    return DenseMatrix.ofAny(rows).symmetricPart();
  }

  /** The X that stands in for it then: W⁻¹, or I if there is none. */
  DenseMatrix densePrecision() {
    return Cholesky.of(fitted())
        .map(Cholesky::inverse)
        .orElseGet(() -> DenseMatrix.zeros(w.length, w.length).shifted(1));
  }
}
