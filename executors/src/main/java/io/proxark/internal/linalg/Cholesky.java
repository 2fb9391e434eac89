package io.proxark.internal.linalg;

import java.util.Optional;
import java.util.stream.IntStream;

/** A = L Lᵀ for a symmetric positive definite A. */
public final class Cholesky {
  private final int stride;
  private final double[] lower;
  private int order;

  private Cholesky(int order, double[] lower) {
    this.stride = order;
    this.order = order;
    this.lower = lower;
  }

  /** The factorization, or nothing if the matrix is not positive definite. */
  public static Optional<Cholesky> of(DenseMatrix matrix) {
    int n = matrix.rows();
    double[] factor = matrix.values().clone();
    boolean definite = n == 0 || Blas.forFlops((double) n * n * n / 3).potrf(n, factor);
    return definite ? Optional.of(new Cholesky(n, factor)) : Optional.empty();
  }

  /** Factors A + εI for a semidefinite A, with the least ε ≥ 0 tried that rounding allows. */
  public static Cholesky ofSemidefinite(DenseMatrix matrix) {
    double size = Vectors.maxAbs(matrix.diagonal());
    Optional<Cholesky> factor = of(matrix);
    for (double shift = 1e-14; factor.isEmpty() && shift < 1e3; shift *= 100) {
      factor = of(matrix.shifted(shift * (size > 0 ? size : 1)));
    }
    return factor.orElseThrow(() -> new ArithmeticException("a matrix to factor is not finite"));
  }

  /** The columns of a Gram matrix of which those before them leave at most this much. */
  public static int[] dependent(DenseMatrix matrix, double least) {
    int n = matrix.rows();
    double[] whole = of(matrix).map(factor -> factor.lower).orElse(new double[n * n]);
    if (IntStream.range(0, n).allMatch(i -> Math.pow(whole[i * n + i], 2) > least)) {
      return new int[0];
    }
    double[] l = new double[n * n];
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < i; j++) {
        double pivot = l[j * n + j];
        l[i * n + j] =
            pivot == 0 ? 0 : (matrix.get(i, j) - Vectors.dot(l, i * n, l, j * n, j)) / pivot;
      }
      double left = matrix.get(i, i) - Vectors.dot(l, i * n, l, i * n, i);
      l[i * n + i] = left > least ? Math.sqrt(left) : 0;
    }
    return Vectors.where(n, i -> l[i * n + i] == 0);
  }

  /** A⁻¹ b. */
  public double[] solve(double[] b) {
    return solveUpper(solveLower(b));
  }

  /** L⁻¹ b. */
  public double[] solveLower(double[] b) {
    double[] x = b.clone();
    for (int i = 0; i < order; i++) {
      x[i] = (x[i] - Vectors.dot(lower, i * stride, x, 0, i)) / lower[i * stride + i];
    }
    return x;
  }

  /** L⁻ᵀ b. */
  public double[] solveUpper(double[] b) {
    double[] x = b.clone();
    for (int i = order - 1; i >= 0; i--) {
      double value = x[i] / lower[i * stride + i];
      x[i] = value;
      for (int j = 0; j < i; j++) {
        x[j] -= value * lower[i * stride + j];
      }
    }
    return x;
  }

  /** A⁻¹. */
  public DenseMatrix inverse() {
    double[] values = DenseMatrix.of(order, order, (i, j) -> lower[i * stride + j]).values();
    // LAPACK ends the process on an empty matrix.
    if (order > 0) {
      Blas.forFlops((double) order * order * order).potri(order, values);
    }
    return DenseMatrix.of(order, order, (i, j) -> values[Math.max(i, j) * order + Math.min(i, j)]);
  }

  /** Lᵀ. */
  public DenseMatrix upper() {
    return DenseMatrix.of(order, order, (i, j) -> j < i ? 0 : lower[j * stride + i]);
  }

  public double logDeterminant() {
    return 2 * Vectors.sum(Vectors.of(order, i -> Math.log(lower[i * stride + i])));
  }

  /** Becomes the factor of A without one row and column, by plane rotations in O(n²). */
  public void remove(int index) {
    double[] cosines = new double[order];
    double[] sines = new double[order];
    order--;
    for (int i = index; i < order; i++) {
      int row = i * stride;
      System.arraycopy(lower, row + stride, lower, row, i + 2);
      for (int j = index; j < i; j++) {
        double left = lower[row + j];
        double right = lower[row + j + 1];
        lower[row + j] = cosines[j] * left + sines[j] * right;
        lower[row + j + 1] = cosines[j] * right - sines[j] * left;
      }
      double length = Math.hypot(lower[row + i], lower[row + i + 1]);
      cosines[i] = lower[row + i] / length;
      sines[i] = lower[row + i + 1] / length;
      lower[row + i] = length;
    }
  }
}
