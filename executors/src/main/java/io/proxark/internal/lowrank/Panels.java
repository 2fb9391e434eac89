package io.proxark.internal.lowrank;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.round.Piece;
import java.util.ArrayList;
import java.util.List;

/**
 * Walks over a block's rows, a few at a time. Each panel takes over the buffers of the one before,
 * so they stay in the cache, and nothing that it gave may be kept.
 */
final class Panels {
  /** So many cells go through BLAS together, and a few such panels fit in the second cache. */
  private static final int CELLS = 1 << 14;

  /** With fewer rows, a panel's product with a basis would wait on reading the basis. */
  private static final int FEWEST_ROWS = 64;

  private final int width;
  private final int step;
  private final int end;
  private final List<double[]> buffers = new ArrayList<>();
  private int used;
  private int from;
  private int to;

  Panels(DenseMatrix cells) {
    width = cells.columns();
    step = Math.max(FEWEST_ROWS, CELLS / width) * width;
    end = cells.values().length;
  }

  boolean next() {
    from = to;
    to = from + Math.min(step, end - from);
    used = 0;
    if (to - from < step) {
      buffers.clear();
    }
    return from < end;
  }

  private double[] buffer() {
    if (used == buffers.size()) {
      buffers.add(new double[to - from]);
    }
    return buffers.get(used++);
  }

  /** A copy of the panel's cells of a vector. */
  double[] of(double[] all) {
    double[] own = buffer();
    System.arraycopy(all, from, own, 0, own.length);
    return own;
  }

  double[] of(Piece vector) {
    return vector.copy(from, buffer());
  }

  /** Writes the panel's cells of a vector. */
  void put(double[] own, double[] all) {
    System.arraycopy(own, 0, all, from, own.length);
  }

  DenseMatrix matrix(double[] own) {
    return new DenseMatrix(own.length / width, width, own);
  }

  /** The panel's rows times a matrix, or times its transpose. */
  DenseMatrix times(DenseMatrix rows, DenseMatrix other, boolean transposed) {
    return DenseMatrix.product(rows, false, other, transposed, 1 + end / step);
  }
}
