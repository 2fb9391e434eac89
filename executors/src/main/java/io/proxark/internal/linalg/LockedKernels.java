package io.proxark.internal.linalg;

/** Lets one task at a time into a library that is not safe for threads. */
record LockedKernels(Kernels unsafe) implements Kernels {
  @Override
  public String name() {
    return unsafe.name() + " (one call at a time)";
  }

  @Override
  public synchronized void syrk(int n, int k, double[] a, double[] c) {
    unsafe.syrk(n, k, a, c);
  }

  @Override
  public synchronized void gemm(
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
    unsafe.gemm(flipA, flipB, m, n, k, a, b, bFrom, keep, c);
  }

  @Override
  public synchronized boolean potrf(int n, double[] a) {
    return unsafe.potrf(n, a);
  }

  @Override
  public synchronized void potri(int n, double[] a) {
    unsafe.potri(n, a);
  }

  @Override
  public synchronized boolean syevd(boolean vectors, int n, double[] a, double[] values) {
    return unsafe.syevd(vectors, n, a, values);
  }

  @Override
  public synchronized boolean gesdd(
      int m, int n, double[] a, double[] values, double[] u, double[] vt) {
    return unsafe.gesdd(m, n, a, values, u, vt);
  }
}
