package io.proxark.internal.linalg;

import org.jspecify.annotations.Nullable;

/** A ⊗ I: multiplies A by a row-major matrix with that many columns. */
public record Repeated(Matrix matrix, int times) implements Matrix {
  @Override
  public int rows() {
    return matrix.rows() * times;
  }

  @Override
  public int columns() {
    return matrix.columns() * times;
  }

  @Override
  public long size() {
    return matrix.size();
  }

  @Override
  public void multiply(double[] x, int @Nullable [] support, double[] out, int at) {
    for (int c = 0; c < times; c++) {
      int column = c;
      double[] product = matrix.apply(Vectors.of(matrix.columns(), j -> x[j * times + column]));
      for (int i = 0; i < product.length; i++) {
        out[at + i * times + c] = product[i];
      }
    }
  }

  @Override
  public void addAdjoint(double[] y, int at, double[] out) {
    for (int c = 0; c < times; c++) {
      int column = c;
      double[] product = matrix.adjoint(Vectors.of(matrix.rows(), i -> y[at + i * times + column]));
      for (int j = 0; j < product.length; j++) {
        out[j * times + c] += product[j];
      }
    }
  }

  @Override
  public RowReader reader(Columns chosen) {
    RowReader whole = matrix.reader(Columns.all(matrix.columns()));
    int[] table = chosen.positions();
    int[] columns = new int[matrix.columns()];
    double[] entries = new double[matrix.columns()];
    return (row, positions, values) -> {
      int count = 0;
      for (int k = 0, stored = whole.read(row / times, columns, entries); k < stored; k++) {
        int column = columns[k] * times + row % times;
        if (column < table.length && table[column] >= 0) {
          positions[count] = table[column];
          values[count++] = entries[k];
        }
      }
      return count;
    };
  }
}
