package io.proxark.internal.function;

import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.SymmetricEigen;
import io.proxark.spi.ConvexFunction;

/** −log det X, for a symmetric positive definite X. */
public record NegativeLogDet() implements ConvexFunction {
  @Override
  public double value(double[] x) {
    DenseMatrix matrix = DenseMatrix.square(x);
    return PsdCone.isSymmetric(matrix)
        ? Cholesky.of(matrix)
            .map(factor -> -factor.logDeterminant())
            .orElse(Double.POSITIVE_INFINITY)
        : Double.POSITIVE_INFINITY;
  }

  /** The log barrier's proximal map, on each eigenvalue. */
  @Override
  public double[] prox(double rho, double[] v) {
    return SymmetricEigen.of(DenseMatrix.square(v))
        .map(value -> LogBarrier.positiveRoot(value, 1 / rho))
        .values();
  }

  @Override
  public double[] nearestInDomain(double[] v) {
    return new PsdCone().project(v);
  }

  @Override
  public boolean accepts(int length) {
    return DenseMatrix.isSquare(length);
  }
}
