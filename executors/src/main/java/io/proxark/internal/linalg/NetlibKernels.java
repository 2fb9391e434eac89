package io.proxark.internal.linalg;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.lapack.LAPACK;
import org.netlib.util.intW;

/** The BLAS and LAPACK that Spark ships: a system library, or pure Java. */
record NetlibKernels(BLAS blas, LAPACK lapack) implements Kernels {
  /** LAPACK reduces a matrix in panels of at most so many columns, if it has room for one. */
  private static final int WIDEST_PANEL = 64;

  static {
    // Java's LAPACK measures the machine's precision at its first call, in static fields. Two
    // threads that do so at once can leave it wrong for good.
    org.netlib.lapack.Dlamch.dlamch("E");
  }

  @Override
  public String name() {
    return "netlib " + blas.getClass().getSimpleName();
  }

  @Override
  public void syrk(int n, int k, double[] a, double[] c) {
    blas.dsyrk("U", "N", n, k, 1, a, n, 1, c, n);
  }

  @Override
  public void gemm(
      boolean flipA,
      boolean flipB,
      int m,
      int n,
      int k,
      double[] a,
      double[] b,
      int bFrom,
      double keep,
      double[] c) {
    blas.dgemm(
        flipA ? "T" : "N",
        flipB ? "T" : "N",
        m,
        n,
        k,
        1,
        a,
        0,
        flipA ? k : m,
        b,
        bFrom,
        flipB ? n : k,
        keep,
        c,
        0,
        m);
  }

  @Override
  public boolean potrf(int n, double[] a) {
    intW info = new intW(0);
    lapack.dpotrf("U", n, a, n, info);
    return info.val == 0;
  }

  @Override
  public void potri(int n, double[] a) {
    lapack.dpotri("U", n, a, n, new intW(0));
  }

  @Override
  public boolean syevd(boolean vectors, int n, double[] a, double[] values) {
    intW info = new intW(0);
    double[] work = new double[1 + 6 * n + (vectors ? 2 * n : WIDEST_PANEL) * n];
    int[] indices = new int[3 + 5 * n];
    lapack.dsyevd(
        vectors ? "V" : "N",
        "U",
        n,
        a,
        n,
        values,
        work,
        work.length,
        indices,
        indices.length,
        info);
    return info.val == 0;
  }

  @Override
  public boolean gesdd(int m, int n, double[] a, double[] values, double[] u, double[] vt) {
    intW info = new intW(0);
    int k = Math.min(m, n);
    double[] work = new double[8 * k * k + 8 * k + Math.max(m, n)];
    // Straight to the Java routine, since netlib's wrapper refuses a thin U.
    org.netlib.lapack.Dgesdd.dgesdd(
        "S",
        m,
        n,
        a,
        0,
        m,
        values,
        0,
        u,
        0,
        m,
        vt,
        0,
        k,
        work,
        0,
        work.length,
        new int[8 * k],
        0,
        info);
    return info.val == 0;
  }
}
