package io.proxark.internal.linalg;

/** Cholesky's method in place, for the many small matrices that share one array. */
public final class Triangle {
  /** A pivot that rounding has swallowed is taken to be this share of its diagonal entry. */
  private static final double LEAST_PIVOT = 1e-15;

  private Triangle() {}

  /** Overwrites the lower triangle of the n × n matrix at {@code at} with L, where A = LLᵀ. */
  public static void factor(double[] a, int at, int n) {
    for (int i = 0; i < n; i++) {
      int row = at + i * n;
      for (int j = 0; j <= i; j++) {
        double sum = a[row + j];
        for (int k = 0; k < j; k++) {
          sum -= a[row + k] * a[at + j * n + k];
        }
        a[row + j] =
            j < i ? sum / a[at + j * n + j] : Math.sqrt(Math.max(sum, LEAST_PIVOT * a[row + i]));
      }
    }
  }

  /** x ← L⁻¹x, for the n entries from {@code from} on. */
  public static void solveLower(double[] l, int at, int n, double[] x, int from) {
    for (int i = 0; i < n; i++) {
      double sum = x[from + i];
      for (int k = 0; k < i; k++) {
        sum -= l[at + i * n + k] * x[from + k];
      }
      x[from + i] = sum / l[at + i * n + i];
    }
  }

  /** x ← A⁻¹x. */
  public static void solve(double[] l, int at, int n, double[] x, int from) {
    solveLower(l, at, n, x, from);
    solveUpper(l, at, n, x, from);
  }

  /** x ← L⁻ᵀx. */
  public static void solveUpper(double[] l, int at, int n, double[] x, int from) {
    for (int i = n - 1; i >= 0; i--) {
      double sum = x[from + i];
      for (int k = i + 1; k < n; k++) {
        sum -= l[at + k * n + i] * x[from + k];
      }
      x[from + i] = sum / l[at + i * n + i];
    }
  }
}
