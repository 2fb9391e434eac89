package io.proxark.internal.linalg;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A sparse tile whose entries are all 1, as of categories. It takes a third of the memory. */
public record Pattern(int rows, int columns, int[] starts, int[] indices) implements Matrix {
  /** The values of every pattern. A tile seldom has half as many. */
  private static final double[] ONES = Vectors.filled(1 << 16, 1);

  /** Whether the first so many values can be left out. */
  static boolean suits(double[] values, int count) {
    return count <= ONES.length && Arrays.equals(values, 0, count, ONES, 0, count);
  }

  /** A pattern as a sparse matrix, whose values run on past its entries; any other as it is. */
  public static Matrix spelledOut(Matrix tile) {
    return tile instanceof Pattern pattern ? pattern.sparse() : tile;
  }

  private SparseMatrix sparse() {
    return new SparseMatrix(rows, columns, starts, indices, ONES);
  }

  @Override
  public long size() {
    return indices.length;
  }

  @Override
  public void multiply(double[] x, int @Nullable [] support, double[] out, int at) {
    for (int i = 0; i < rows; i++) {
      double sum = 0;
      for (int k = starts[i], end = starts[i + 1]; k < end; k++) {
        sum += x[indices[k]];
      }
      out[at + i] = sum;
    }
  }

  @Override
  public void addAdjoint(double[] y, int at, double[] out) {
    for (int i = 0; i < rows; i++) {
      double factor = y[at + i];
      if (factor != 0) {
        for (int k = starts[i], end = starts[i + 1]; k < end; k++) {
          out[indices[k]] += factor;
        }
      }
    }
  }

  @Override
  public void addSquares(double[] weights, double[] out, int at) {
    sparse().addSquares(weights, out, at);
  }

  @Override
  public void forEach(EntryVisitor visitor) {
    sparse().forEach(visitor);
  }

  @Override
  public RowReader reader(Columns chosen) {
    return sparse().reader(chosen);
  }
}
