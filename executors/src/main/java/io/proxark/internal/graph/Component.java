package io.proxark.internal.graph;

import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.SymmetricEigen;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.Optional;

/**
 * Variables that may have edges between them, each divided by its scale. Their problem is to
 * minimize ⟨X, C⟩ − log det X + Σ w_ij|S_ij| + Σ μ_i L_ii, with X = S − L.
 *
 * @param variables their numbers in the whole graph, ascending
 * @param weights w
 * @param mu for each variable; empty if L is 0
 */
public record Component(
    int[] variables, double[] scales, DenseMatrix covariance, DenseMatrix weights, double[] mu)
    implements Serializable {
  /** A start that is not definite after so many halvings of its threshold never will be. */
  private static final int MOST_HALVINGS = 20;

  public int order() {
    return variables.length;
  }

  public boolean isLatent() {
    return mu.length > 0;
  }

  /** diag μ. */
  public DenseMatrix traces() {
    return DenseMatrix.of(order(), order(), (i, j) -> i == j ? mu[i] : 0);
  }

  /** A row of X, S or L, in the user's units. */
  public double[] unscaled(DenseMatrix matrix, int row) {
    return Vectors.of(order(), j -> matrix.get(row, j) / (scales[row] * scales[j]));
  }

  /** The objective in the user's units; ∞ unless X is positive definite. */
  public double objective(DenseMatrix x, DenseMatrix sparse, DenseMatrix lowRank) {
    double penalty = Vectors.dot(mu, lowRank.diagonal());
    for (int k = 0; k < sparse.values().length; k++) {
      penalty += weights.values()[k] * Math.abs(sparse.values()[k]);
    }
    return Vectors.dot(x.values(), covariance.values()) - logDet(x) + penalty + shift();
  }

  /** What the scales take off the objective. */
  private double shift() {
    return 2 * Vectors.sum(Vectors.map(scales, Math::log));
  }

  private static double logDet(DenseMatrix matrix) {
    return Cholesky.of(matrix).map(Cholesky::logDeterminant).orElse(Double.NEGATIVE_INFINITY);
  }

  /** Of a symmetric matrix, the nearest λ with |λ_ij| ≤ w_ij. */
  public DenseMatrix clipped(DenseMatrix multiplier) {
    double[] held = multiplier.values().clone();
    for (int k = 0; k < held.length; k++) {
      held[k] = Vectors.clamp(held[k], -weights.values()[k], weights.values()[k]);
    }
    return DenseMatrix.square(held);
  }

  /** The same with λ = −w·sign S on the edges, as at the optimum. */
  public DenseMatrix snapped(DenseMatrix multiplier, DenseMatrix sparse) {
    double[] held = clipped(multiplier).values();
    for (int k = 0; k < held.length; k++) {
      double entry = sparse.values()[k];
      held[k] = entry == 0 ? held[k] : Math.copySign(weights.values()[k], -entry);
    }
    return DenseMatrix.square(held);
  }

  /**
   * The lower bound n + log det(C − λ) on the objective, for |λ_ij| ≤ w_ij. λ is first scaled so
   * that λ ⪯ diag μ.
   */
  public double bound(DenseMatrix multiplier) {
    return bound(multiplier, excess(multiplier));
  }

  double bound(DenseMatrix multiplier, double excess) {
    return order() + logDet(covariance.plus(-1 / excess, multiplier)) + shift();
  }

  /** The least factor of 1 or more by which λ must be divided so that λ ⪯ diag μ. */
  double excess(DenseMatrix multiplier) {
    int n = order();
    return !isLatent()
        ? 1
        : Math.max(
            1,
            SymmetricEigen.valuesOf(
                DenseMatrix.of(n, n, (i, j) -> multiplier.get(i, j) / Math.sqrt(mu[i] * mu[j])))[
                n - 1]);
  }

  /** The nearest λ that is allowed, for a W = C − λ. */
  public DenseMatrix multiplierOf(DenseMatrix fitted) {
    return clipped(covariance.plus(-1, fitted));
  }

  /**
   * A guess at S: the inverse of {@link #shrunk} takes a proximal step. From I, Newton's steps
   * could do no more than double an entry. There is none if C is far from semidefinite.
   */
  public Optional<DenseMatrix> guess() {
    return Cholesky.of(shrunk()).flatMap(factor -> thresholded(factor.inverse()));
  }

  /** A first W: C moves toward its diagonal as far as the weights let it. */
  DenseMatrix shrunk() {
    int n = order();
    double share = 1;
    for (int k = 0; k < n * n; k++) {
      double size = k % (n + 1) == 0 ? 0 : Math.abs(covariance.values()[k]);
      share = share * size > weights.values()[k] ? weights.values()[k] / size : share;
    }
    double kept = 1 - share;
    return DenseMatrix.of(
        n,
        n,
        (i, j) -> i == j ? covariance.get(i, i) + weights.get(i, i) : kept * covariance.get(i, j));
  }

  private Optional<DenseMatrix> thresholded(DenseMatrix x) {
    double[] diagonal = x.diagonal();
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
      double length = Math.scalb(1.0, -halvings);
      DenseMatrix sparse =
          DenseMatrix.of(
              order(),
              order(),
              (i, j) ->
                  i == j
                      ? diagonal[i]
                      : Vectors.shrink(
                          x.get(i, j), length * weights.get(i, j) * (diagonal[i] * diagonal[j])));
      if (Cholesky.of(sparse).isPresent()) {
        return Optional.of(sparse);
      }
    }
    return Optional.empty();
  }
}
