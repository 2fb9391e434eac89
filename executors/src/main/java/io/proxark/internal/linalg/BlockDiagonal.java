package io.proxark.internal.linalg;

import java.io.Serializable;
import java.util.Arrays;

/**
 * A symmetric matrix with square blocks on its diagonal, and zeros elsewhere. Only their lower
 * triangles are read.
 *
 * @param first for each row, the first row of its block
 * @param starts for each row, where its entries start among the values; and last their number
 */
public record BlockDiagonal(int[] first, int[] starts, double[] values) implements Serializable {
  /** Larger blocks are worth a call of LAPACK. */
  private static final int SMALL = 32;

  /** Zeros, in blocks of these orders. */
  public static BlockDiagonal zeros(int[] orders) {
    int[] first = new int[Arrays.stream(orders).sum()];
    int[] starts = new int[first.length + 1];
    int row = 0;
    for (int order : orders) {
      for (int k = 0; k < order; k++, row++) {
        first[row] = row - k;
        starts[row + 1] = Math.addExact(starts[row], order);
      }
    }
    return new BlockDiagonal(first, starts, new double[starts[row]]);
  }

  public BlockDiagonal with(double[] others) {
    return new BlockDiagonal(first, starts, others);
  }

  public int order() {
    return first.length;
  }

  /** The row after the block of this one. */
  public int end(int row) {
    return first[row] + starts[row + 1] - starts[row];
  }

  /** For a row and a column of one block. */
  public double get(int row, int column) {
    return values[starts[Math.max(row, column)] + Math.min(row, column) - first[row]];
  }

  /**
   * Adds the part of weight·a aᵀ that lies in the blocks, for the entries of a at ascending
   * positions.
   */
  public void add(double weight, int[] positions, double[] entries, int count) {
    for (int k = 0; k < count; k++) {
      int from = first[positions[k]];
      int at = starts[positions[k]] - from;
      double factor = weight * entries[k];
      for (int l = k; l >= 0 && positions[l] >= from; l--) {
        values[at + positions[l]] += factor * entries[l];
      }
    }
  }

  public double[] apply(double[] v) {
    double[] product = new double[v.length];
    for (int i = 0; i < v.length; i++) {
      for (int j = first[i]; j < end(i); j++) {
        product[i] += get(i, j) * v[j];
      }
    }
    return product;
  }

  private DenseMatrix block(int from, double[] shifts) {
    int n = end(from) - from;
    return DenseMatrix.of(
        n, n, (i, j) -> get(from + i, from + j) + (i == j ? shifts[from + i] : 0));
  }

  /** log det(I + diag(shifts)⁻¹A). */
  public double logDeterminant(double[] shifts) {
    double sum = 0;
    for (int row = 0; row < order(); row = end(row)) {
      int from = row;
      int n = end(row) - row;
      DenseMatrix scaled =
          DenseMatrix.of(
              n,
              n,
              (i, j) -> get(from + i, from + j) / Math.sqrt(shifts[from + i] * shifts[from + j]));
      sum +=
          n == 1
              ? Math.log1p(scaled.get(0, 0))
              : Cholesky.ofSemidefinite(scaled.shifted(1)).logDeterminant();
    }
    return sum;
  }

  /** (A + diag(shifts))⁻¹. */
  public BlockDiagonal inverse(double[] shifts) {
    double[] inverse = new double[values.length];
    for (int row = 0; row < order(); row = end(row)) {
      int n = end(row) - row;
      if (n == 1) {
        inverse[starts[row]] = 1 / Math.max(shifts[row], values[starts[row]] + shifts[row]);
        continue;
      }
      DenseMatrix block = block(row, shifts);
      if (n > SMALL) {
        System.arraycopy(
            Cholesky.ofSemidefinite(block).inverse().values(), 0, inverse, starts[row], n * n);
        continue;
      }
      Triangle.factor(block.values(), 0, n);
      for (int i = 0; i < n; i++) {
        inverse[starts[row + i] + i] = 1;
        Triangle.solve(block.values(), 0, n, inverse, starts[row + i]);
      }
    }
    return with(inverse);
  }
}
