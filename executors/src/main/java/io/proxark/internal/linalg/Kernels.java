package io.proxark.internal.linalg;

/** The cubic-cost routines of BLAS and LAPACK, with their column-major conventions. */
interface Kernels {
  String name();

  /** With fewer vectors, a product with each by itself is quicker than {@link #gemm}. */
  default int fewestVectors() {
    return 1;
  }

  /** C ← C + A Aᵀ on the upper triangle, for A of n × k. */
  void syrk(int n, int k, double[] a, double[] c);

  /** C ← op(A) op(B) + keep·C, of m × n with inner size k. B begins at that place. */
  void gemm(
      boolean flipA,
      boolean flipB,
      int m,
      int n,
      int k,
      double[] a,
      double[] b,
      int bFrom,
      double keep,
      double[] c);

  /** Overwrites the upper triangle with U, A = UᵀU; false if A is not positive definite. */
  boolean potrf(int n, double[] a);

  /** Overwrites that U with the upper triangle of A⁻¹. */
  void potri(int n, double[] a);

  /** Ascending eigenvalues, and in A their vectors if those are wanted; false if that failed. */
  boolean syevd(boolean vectors, int n, double[] a, double[] values);

  /** The thin SVD of A, m × n, which is destroyed; false if that failed. */
  boolean gesdd(int m, int n, double[] a, double[] values, double[] u, double[] vt);
}
