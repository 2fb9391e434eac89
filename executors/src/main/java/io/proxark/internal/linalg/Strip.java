package io.proxark.internal.linalg;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Dense rows, one after another from some place in an array that may hold others too. */
public record Strip(int rows, int columns, double[] values, int from) implements Matrix {
  /** A scattered read waits for memory, and costs as much as this many in a row. */
  private static final long SCATTERED = 48;

  /** Null unless the matrix is dense. */
  public static @Nullable Strip of(Matrix matrix) {
    return matrix instanceof DenseMatrix dense
        ? dense.strip()
        : matrix instanceof Strip strip ? strip : null;
  }

  /** Where a row begins in the values. */
  public int start(int row) {
    return from + row * columns;
  }

  @Override
  public long size() {
    return (long) rows * columns;
  }

  @Override
  public void multiply(double[] x, int @Nullable [] support, double[] out, int at) {
    if (support == null || support.length * SCATTERED > columns) {
      RowKernels.multiply(this, x, out, at);
      return;
    }
    double[] nonzeros = Vectors.select(x, support);
    for (int i = 0; i < rows; i++) {
      double sum = 0;
      for (int k = 0, start = start(i); k < support.length && support[k] < columns; k++) {
        sum += values[start + support[k]] * nonzeros[k];
      }
      out[at + i] = sum;
    }
  }

  @Override
  public void addAdjoint(double[] y, int at, double[] out) {
    RowKernels.addAdjoint(this, y, at, out);
  }

  @Override
  public void addSquares(double[] weights, double[] out, int at) {
    for (int i = 0; i < rows; i++) {
      double weight = weights[i];
      for (int j = 0, start = start(i); weight != 0 && j < columns; j++) {
        out[at + j] += weight * values[start + j] * values[start + j];
      }
    }
  }

  @Override
  public RowReader reader(Columns chosen) {
    int[] indices = chosen.indices();
    int found = Arrays.binarySearch(indices, columns);
    int count = found >= 0 ? found : -found - 1;
    return (row, positions, entries) -> {
      int start = start(row);
      for (int k = 0; k < count; k++) {
        positions[k] = k;
        entries[k] = values[start + indices[k]];
      }
      return count;
    };
  }
}
