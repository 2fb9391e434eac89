package io.proxark.internal.interior;

import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/** The sum of the members' Schur complements: definite, and negative where it is in multipliers. */
final class Schur {
  private Schur() {}

  /** S⁻¹ of the border's part of a reduced right side. An unknown that no block touches stays. */
  static UnaryOperator<double[]> inverse(double[] triangle, Border border) {
    int m = border.size();
    double sign = border.agrees() ? 1 : -1;
    double[] scales =
        Vectors.of(m, i -> Vectors.ratio(1, Math.sqrt(Math.abs(triangle[i * (i + 3) / 2]))));
    Arrays.setAll(scales, i -> Double.isFinite(scales[i]) ? scales[i] : 0);
    Cholesky factor =
        Cholesky.ofSemidefinite(
            DenseMatrix.of(
                m,
                m,
                (i, j) -> {
                  int row = Math.max(i, j);
                  double entry = triangle[row * (row + 1) / 2 + Math.min(i, j)];
                  return i == j ? 1 : Vectors.clamp(sign * entry * scales[i] * scales[j], -1, 1);
                }));
    return reduced ->
        Vectors.times(
            sign,
            Vectors.times(scales, factor.solve(Vectors.times(scales, Arrays.copyOf(reduced, m)))));
  }
}
