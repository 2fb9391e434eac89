package io.proxark;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.spi.LinearOperator;

/** The matrices A_i. For a matrix-free one, implement {@link LinearOperator}. */
public final class Operators {
  private Operators() {}

  /**
   * Copies a dense matrix.
   *
   * @param rows its rows, all of one length
   * @return the matrix
   */
  public static LinearOperator dense(double[][] rows) {
    return DenseMatrix.of(rows);
  }

  /**
   * Builds a sparse matrix from coordinates, numbered from 0. Entries at the same place add up.
   *
   * @param rows the height
   * @param columns the width
   * @param rowIndices the row of each entry
   * @param columnIndices the column of each entry
   * @param values the entries
   * @return the matrix
   */
  public static LinearOperator sparse(
      int rows, int columns, int[] rowIndices, int[] columnIndices, double[] values) {
    require(rows >= 0 && columns >= 0, "a matrix cannot be {} x {}", rows, columns);
    return SparseMatrix.of(rows, columns, rowIndices, columnIndices, values);
  }

  /**
   * Gives a multiple of the identity.
   *
   * @param order the number of rows and of columns
   * @param factor the multiple
   * @return factor·I
   */
  public static LinearOperator identity(int order, double factor) {
    require(order > 0, "the order of an identity must be positive, but is {}", order);
    return DiagonalMatrix.identity(order, Checks.finite("the multiple of the identity", factor));
  }
}
