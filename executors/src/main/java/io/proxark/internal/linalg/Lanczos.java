package io.proxark.internal.linalg;

import java.util.Random;
import java.util.function.UnaryOperator;

/** Estimates the largest eigenvalue of a positive semidefinite operator from its products. */
public final class Lanczos {
  private static final int MOST_STEPS = 60;

  private Lanczos() {}

  /** The estimate approaches the eigenvalue from below; callers add their own margin. */
  public static double largestEigenvalue(int order, UnaryOperator<double[]> operator) {
    Random random = new Random(order);
    double[] current = Vectors.of(order, i -> random.nextGaussian());
    current = Vectors.times(1 / Vectors.norm(current), current);
    double[] previous = new double[order];
    DenseMatrix tridiagonal = DenseMatrix.zeros(MOST_STEPS + 1, MOST_STEPS + 1);
    double coupling = 0;
    double estimate = 0;
    for (int k = 0; k < Math.min(order, MOST_STEPS); k++) {
      double[] next = operator.apply(current);
      double diagonal = Vectors.dot(next, current);
      next = Vectors.addTo(Vectors.plus(next, -diagonal, current), -coupling, previous);
      coupling = Vectors.norm(next);
      tridiagonal.add(k, k, diagonal);
      SymmetricEigen ritz = SymmetricEigen.of(tridiagonal.principal(Columns.all(k + 1).indices()));
      estimate = ritz.values()[k];
      double residual = coupling * Math.abs(ritz.vectors().get(k, k));
      if (!(residual > (k < 8 ? 1e-12 : 1e-4) * estimate)) {
        break;
      }
      tridiagonal.add(k, k + 1, coupling);
      tridiagonal.add(k + 1, k, coupling);
      previous = current;
      current = Vectors.times(1 / coupling, next);
    }
    return estimate;
  }
}
