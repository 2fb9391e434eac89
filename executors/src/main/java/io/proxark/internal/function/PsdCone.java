package io.proxark.internal.function;

import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.SymmetricEigen;
import io.proxark.internal.linalg.Vectors;

/** The symmetric positive semidefinite matrices. */
public record PsdCone() implements Indicator {
  @Override
  public double[] project(double[] v) {
    return SymmetricEigen.of(DenseMatrix.square(v)).map(value -> Math.max(value, 0)).values();
  }

  @Override
  public boolean contains(double[] x) {
    return isSymmetric(DenseMatrix.square(x)) && isSemidefinite(DenseMatrix.square(x));
  }

  static boolean isSymmetric(DenseMatrix matrix) {
    return Vectors.distance(matrix.values(), matrix.transpose().values())
        <= SLACK * Vectors.norm(matrix.values());
  }

  static boolean isSemidefinite(DenseMatrix matrix) {
    double size = Vectors.norm(matrix.values());
    return size == 0 || Cholesky.of(matrix.shifted(SLACK * size)).isPresent();
  }

  @Override
  public boolean accepts(int length) {
    return DenseMatrix.isSquare(length);
  }
}
