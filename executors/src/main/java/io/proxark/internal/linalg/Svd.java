package io.proxark.internal.linalg;

import java.util.Arrays;

/** The thin decomposition A = left·diag(values)·right, with descending values. */
public record Svd(DenseMatrix left, double[] values, DenseMatrix right) {
  /** A matrix that is not finite gives NaN. */
  public static Svd of(DenseMatrix matrix) {
    int m = matrix.rows();
    int n = matrix.columns();
    int k = Math.min(m, n);
    Svd svd = new Svd(DenseMatrix.zeros(m, k), new double[k], DenseMatrix.zeros(k, n));
    // Row-major A is column-major Aᵀ, so the two factors change places.
    if (k > 0
        && !(Double.isFinite(Vectors.maxAbs(matrix.values()))
            && Blas.forFlops(10.0 * m * n * k)
                .gesdd(
                    n,
                    m,
                    matrix.values().clone(),
                    svd.values,
                    svd.right.values(),
                    svd.left.values()))) {
      Arrays.fill(svd.values, Double.NaN);
    }
    return svd;
  }

  /** The matrix with every singular value lowered by the amount, to no less than zero. */
  public DenseMatrix shrink(double amount) {
    int rank = countAbove(amount);
    int n = right.columns();
    return DenseMatrix.of(left.rows(), rank, (i, k) -> left.get(i, k) * (values[k] - amount))
        .times(new DenseMatrix(rank, n, Arrays.copyOf(right.values(), rank * n)));
  }

  /** The number of singular values that rounding cannot explain. */
  public int rank() {
    double noise = 1e-14 * Math.max(left.rows(), right.columns()) * Vectors.maxAbs(values);
    return countAbove(noise);
  }

  /** How many singular values are above the threshold. One that is NaN counts, and so spreads. */
  public int countAbove(double threshold) {
    return (int) Arrays.stream(values).filter(value -> !(value <= threshold)).count();
  }
}
