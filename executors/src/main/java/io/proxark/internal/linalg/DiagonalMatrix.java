package io.proxark.internal.linalg;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A square diagonal matrix; multiples of the identity are the common case. */
public record DiagonalMatrix(double[] diagonal) implements Matrix {
  public static DiagonalMatrix identity(int order, double factor) {
    return new DiagonalMatrix(Vectors.filled(order, factor));
  }

  /** Whether this is α·I with α ≠ 0. */
  public boolean isUniform() {
    return diagonal.length > 0
        && diagonal[0] != 0
        && Arrays.stream(diagonal).allMatch(d -> d == diagonal[0]);
  }

  @Override
  public int rows() {
    return diagonal.length;
  }

  @Override
  public int columns() {
    return diagonal.length;
  }

  @Override
  public long size() {
    return diagonal.length;
  }

  @Override
  public void multiply(double[] x, int @Nullable [] support, double[] out, int at) {
    for (int i = 0; i < diagonal.length; i++) {
      out[at + i] = diagonal[i] * x[i];
    }
  }

  @Override
  public void addAdjoint(double[] y, int at, double[] out) {
    for (int i = 0; i < diagonal.length; i++) {
      out[i] += diagonal[i] * y[at + i];
    }
  }

  @Override
  public RowReader reader(Columns chosen) {
    int[] table = chosen.positions();
    return (row, positions, values) -> {
      if (row >= table.length || table[row] < 0) {
        return 0;
      }
      positions[0] = table[row];
      values[0] = diagonal[row];
      return 1;
    };
  }
}
