package io.proxark.internal.linalg;

import io.proxark.spi.LinearOperator;

/** Aᵀ, without a copy. */
public record Transposed(LinearOperator operator) implements LinearOperator {
  /** Aᵀ as a matrix whose entries can be read, where A's can. */
  public LinearOperator readable() {
    if (operator instanceof DenseMatrix dense) {
      return dense.transpose();
    }
    return operator instanceof Matrix matrix ? SparseMatrix.transposeOf(matrix) : this;
  }

  @Override
  public int rows() {
    return operator.columns();
  }

  @Override
  public int columns() {
    return operator.rows();
  }

  @Override
  public double[] apply(double[] x) {
    return operator.adjoint(x);
  }

  @Override
  public double[] adjoint(double[] y) {
    return operator.apply(y);
  }
}
