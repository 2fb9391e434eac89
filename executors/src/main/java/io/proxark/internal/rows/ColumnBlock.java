package io.proxark.internal.rows;

import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.LinearOperator;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Some columns of the data, for all rows.
 *
 * @param columns ascending, as numbered in the whole matrix
 */
public record ColumnBlock(int[] columns, Matrix matrix) implements Serializable {
  /** The positions here of those wanted columns that this block holds. */
  public int[] positionsOf(int[] wanted) {
    return Arrays.stream(wanted)
        .map(j -> Arrays.binarySearch(columns, j))
        .filter(k -> k >= 0)
        .toArray();
  }

  /**
   * A_i of the split by columns: rowScale·(X_i − 1·centresᵀ)·diag(1/scales).
   *
   * @param units has this block's columns, and then an intercept that only one block uses
   */
  public record Standardized(Matrix matrix, Standardization units, double rowScale)
      implements LinearOperator {
    @Override
    public int rows() {
      return matrix.rows();
    }

    @Override
    public int columns() {
      return units.width();
    }

    @Override
    public double[] apply(double[] x) {
      double[] raw = units.coefficients(x).dense();
      double[] product = matrix.apply(raw);
      return Vectors.of(rows(), i -> rowScale * (product[i] + raw[raw.length - 1]));
    }

    @Override
    public double[] adjoint(double[] y) {
      return units.gradient(rowScale, rawAdjoint(y));
    }

    /** X_iᵀy and then Σy, in the data's units. */
    public double[] rawAdjoint(double[] y) {
      return Vectors.concat(matrix.adjoint(y), new double[] {Vectors.sum(y)});
    }
  }
}
