package io.proxark.internal.linalg;

import java.util.Arrays;
import org.bytedeco.openblas.global.openblas;

/** The OpenBLAS inside our jar, so that cluster nodes need no system BLAS. */
final class BundledKernels implements Kernels {
  private static final int LAYOUT = openblas.CblasColMajor;

  /** Throws a {@link LinkageError} on a platform for which the jar has no library. */
  BundledKernels() {
    openblas.blas_set_num_threads(1); // Tasks already fill the cores.
  }

  @Override
  public String name() {
    return "OpenBLAS (bundled)";
  }

  /** A call copies its arrays, and those copies take as long as so many products. */
  @Override
  public int fewestVectors() {
    return 12;
  }

  @Override
  public void syrk(int n, int k, double[] a, double[] c) {
    openblas.cblas_dsyrk(LAYOUT, openblas.CblasUpper, flip(false), n, k, 1, a, n, 1, c, n);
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
    openblas.cblas_dgemm(
        LAYOUT,
        flip(flipA),
        flip(flipB),
        m,
        n,
        k,
        1,
        a,
        flipA ? k : m,
        // The call copies its arrays whole.
        b.length == n * k ? b : Arrays.copyOfRange(b, bFrom, bFrom + n * k),
        flipB ? n : k,
        keep,
        c,
        m);
  }

  @Override
  public boolean potrf(int n, double[] a) {
    return openblas.LAPACKE_dpotrf(LAYOUT, (byte) 'U', n, a, n) == 0;
  }

  @Override
  public void potri(int n, double[] a) {
    openblas.LAPACKE_dpotri(LAYOUT, (byte) 'U', n, a, n);
  }

  @Override
  public boolean syevd(boolean vectors, int n, double[] a, double[] values) {
    return openblas.LAPACKE_dsyevd(
            LAYOUT, (byte) (vectors ? 'V' : 'N'), (byte) 'U', n, a, n, values)
        == 0;
  }

  @Override
  public boolean gesdd(int m, int n, double[] a, double[] values, double[] u, double[] vt) {
    int k = Math.min(m, n);
    return openblas.LAPACKE_dgesdd(LAYOUT, (byte) 'S', m, n, a, m, values, u, m, vt, k) == 0;
  }

  private static int flip(boolean transposed) {
    return transposed ? openblas.CblasTrans : openblas.CblasNoTrans;
  }
}
