package io.proxark.internal.linalg;

import io.proxark.spi.LinearOperator;

/**
 * The products of a matrix with one entry in each row, as when each variable draws on one resource.
 * They need no inner loop, which would cost more than its row.
 */
public record Lookup(int columns, int[] indices, double[] values) implements LinearOperator {
  /** The operator itself, unless it is such a matrix. */
  public static LinearOperator ifSuited(LinearOperator operator) {
    if (!(operator instanceof SparseMatrix sparse)) {
      return operator;
    }
    for (int i = 0; i <= sparse.rows(); i++) {
      if (sparse.starts()[i] != i) {
        return operator;
      }
    }
    return new Lookup(sparse.columns(), sparse.indices(), sparse.values());
  }

  @Override
  public int rows() {
    return indices.length;
  }

  @Override
  public double[] apply(double[] x) {
    double[] product = new double[indices.length];
    for (int i = 0; i < product.length; i++) {
      product[i] = values[i] * x[indices[i]];
    }
    return product;
  }

  @Override
  public double[] adjoint(double[] y) {
    double[] product = new double[columns];
    for (int i = 0; i < indices.length; i++) {
      product[indices[i]] += y[i] * values[i];
    }
    return product;
  }
}
