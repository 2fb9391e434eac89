package io.proxark.internal.linalg;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** diag(rowScales)·A·diag(columnScales), without a copy. */
public record ScaledMatrix(double[] rowScales, Matrix matrix, double[] columnScales)
    implements Matrix {
  public static Matrix of(double[] rowScales, Matrix matrix, double[] columnScales) {
    return matrix instanceof DiagonalMatrix diagonal
        ? new DiagonalMatrix(
            Vectors.times(rowScales, Vectors.times(diagonal.diagonal(), columnScales)))
        : new ScaledMatrix(rowScales, matrix, columnScales);
  }

  @Override
  public int rows() {
    return matrix.rows();
  }

  @Override
  public int columns() {
    return matrix.columns();
  }

  @Override
  public long size() {
    return matrix.size();
  }

  @Override
  public void multiply(double[] x, int @Nullable [] support, double[] out, int at) {
    matrix.multiply(Vectors.times(columnScales, x), support, out, at);
    for (int i = 0; i < rowScales.length; i++) {
      out[at + i] *= rowScales[i];
    }
  }

  @Override
  public void addAdjoint(double[] y, int at, double[] out) {
    double[] product =
        matrix.adjoint(Vectors.times(rowScales, Arrays.copyOfRange(y, at, at + rows())));
    for (int j = 0; j < product.length; j++) {
      out[j] += columnScales[j] * product[j];
    }
  }

  @Override
  public RowReader reader(Columns chosen) {
    RowReader unscaled = matrix.reader(chosen);
    return (row, positions, values) -> {
      int count = unscaled.read(row, positions, values);
      for (int k = 0; k < count; k++) {
        values[k] *= rowScales[row] * columnScales[chosen.indices()[positions[k]]];
      }
      return count;
    };
  }
}
