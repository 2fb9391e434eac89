package io.proxark.internal.graph;

import io.proxark.internal.linalg.DenseMatrix;
import java.io.Serializable;
import java.util.function.BiFunction;

/**
 * Symmetric matrices end to end, each as its lower triangle. Off the diagonal a cell is times √2,
 * which keeps inner products.
 */
public record Triangles(int order) implements Serializable {
  static final double ROOT_TWO = Math.sqrt(2);

  /** The numbers of one matrix. */
  public int size() {
    return order * (order + 1) / 2;
  }

  static int place(int i, int j) {
    return Math.max(i, j) * (Math.max(i, j) + 1) / 2 + Math.min(i, j);
  }

  public DenseMatrix get(double[] packed, int which) {
    int at = which * size();
    return DenseMatrix.of(
        order, order, (i, j) -> packed[at + place(i, j)] / (i == j ? 1 : ROOT_TWO));
  }

  /** With each matrix changed, given its number. */
  double[] map(double[] packed, BiFunction<Integer, DenseMatrix, double[]> change) {
    double[] all = new double[packed.length];
    for (int which = 0, at = 0; at < all.length; which++) {
      double[] square = change.apply(which, get(packed, which));
      for (int i = 0; i < order; i++) {
        for (int j = 0; j <= i; j++) {
          all[at++] = square[i * order + j] * (i == j ? 1 : ROOT_TWO);
        }
      }
    }
    return all;
  }
}
