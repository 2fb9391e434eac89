package io.proxark.internal.linalg;

/**
 * Matrix-vector products on row-major numbers, eight rows at a time. The eight are far apart, so
 * that each is a long stream for the processor's prefetcher; neighbouring rows would interleave on
 * the same pages, at half the bandwidth.
 */
final class RowKernels {
  static final int STREAMS = 8;

  /**
   * To enter a loop along so short a row costs more than its work, so a tile is read by columns.
   */
  private static final int NARROW = 100;

  private RowKernels() {}

  /** out[at + i] ← (A x)_i. */
  static void multiply(Strip matrix, double[] x, double[] out, int at) {
    int gap = matrix.rows() / STREAMS;
    for (int i = 0; i < gap; i++) {
      multiplyEight(matrix, i, gap, x, out, at);
    }
    for (int i = gap * STREAMS; i < matrix.rows(); i++) {
      out[at + i] = Vectors.dot(matrix.values(), matrix.start(i), x, 0, matrix.columns());
    }
  }

  private static void multiplyEight(
      Strip matrix, int row, int gap, double[] x, double[] out, int at) {
    double[] a = matrix.values();
    int width = matrix.columns();
    int r0 = matrix.start(row);
    int step = gap * width;
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    double s4 = 0;
    double s5 = 0;
    double s6 = 0;
    double s7 = 0;
    for (int j = 0; j < width; j++) {
      double factor = x[j];
      s0 += factor * a[r0 + j];
      s1 += factor * a[r0 + step + j];
      s2 += factor * a[r0 + 2 * step + j];
      s3 += factor * a[r0 + 3 * step + j];
      s4 += factor * a[r0 + 4 * step + j];
      s5 += factor * a[r0 + 5 * step + j];
      s6 += factor * a[r0 + 6 * step + j];
      s7 += factor * a[r0 + 7 * step + j];
    }
    int first = at + row;
    out[first] = s0;
    out[first + gap] = s1;
    out[first + 2 * gap] = s2;
    out[first + 3 * gap] = s3;
    out[first + 4 * gap] = s4;
    out[first + 5 * gap] = s5;
    out[first + 6 * gap] = s6;
    out[first + 7 * gap] = s7;
  }

  /** out ← out + Aᵀ y[at…]. Where most rows have a factor of zero, those are not read. */
  static void addAdjoint(Strip matrix, double[] y, int at, double[] out) {
    boolean narrow = matrix.columns() <= NARROW && matrix.size() <= TileBuilder.TILE_ENTRIES;
    if (!narrow || 2 * Vectors.nonzeros(y, at, matrix.rows()) <= matrix.rows()) {
      addRows(matrix, Vectors.where(matrix.rows(), i -> y[at + i] != 0), y, at, out);
      return;
    }
    if (matrix.columns() >= STREAMS) {
      for (int j = 0; j < matrix.columns(); j += STREAMS) {
        addColumns(matrix, j, y, at, out);
      }
      return;
    }
    for (int j = 0; j < matrix.columns(); j++) {
      out[j] += columnTimes(matrix, j, y, at);
    }
  }

  /** In two sums, which overlap. */
  private static double columnTimes(Strip matrix, int column, double[] y, int at) {
    double[] a = matrix.values();
    int width = matrix.columns();
    double even = 0;
    double odd = 0;
    int i = at;
    int k = matrix.from() + column;
    for (int end = at + matrix.rows() - 1; i < end; i += 2, k += 2 * width) {
      even += y[i] * a[k];
      odd += y[i + 1] * a[k + width];
    }
    return even + odd + (matrix.rows() % 2 == 1 ? y[i] * a[k] : 0);
  }

  /**
   * Eight neighbouring columns, whose sums stay in registers. The last eight reach back over some
   * that are done.
   */
  private static void addColumns(Strip matrix, int column, double[] y, int at, double[] out) {
    double[] a = matrix.values();
    int width = matrix.columns();
    int first = Math.min(column, width - STREAMS);
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    double s4 = 0;
    double s5 = 0;
    double s6 = 0;
    double s7 = 0;
    for (int i = at, end = at + matrix.rows(), k = matrix.from() + first;
        i < end;
        i++, k += width) {
      double factor = y[i];
      s0 += factor * a[k];
      s1 += factor * a[k + 1];
      s2 += factor * a[k + 2];
      s3 += factor * a[k + 3];
      s4 += factor * a[k + 4];
      s5 += factor * a[k + 5];
      s6 += factor * a[k + 6];
      s7 += factor * a[k + 7];
    }
    int done = column - first;
    out[first] += done > 0 ? 0 : s0;
    out[first + 1] += done > 1 ? 0 : s1;
    out[first + 2] += done > 2 ? 0 : s2;
    out[first + 3] += done > 3 ? 0 : s3;
    out[first + 4] += done > 4 ? 0 : s4;
    out[first + 5] += done > 5 ? 0 : s5;
    out[first + 6] += done > 6 ? 0 : s6;
    out[first + 7] += s7;
  }

  private static void addRows(Strip matrix, int[] used, double[] y, int at, double[] out) {
    int width = matrix.columns();
    int count = used.length;
    double[] a = matrix.values();
    int gap = count / STREAMS;
    for (int k = 0; k < gap; k++) {
      addEight(matrix, used, y, at, k, gap, out);
    }
    for (int k = gap * STREAMS; k < count; k++) {
      double factor = y[at + used[k]];
      for (int j = 0, start = matrix.start(used[k]); j < width; j++) {
        out[j] += factor * a[start + j];
      }
    }
  }

  private static void addEight(
      Strip matrix, int[] used, double[] y, int at, int k, int gap, double[] out) {
    double[] a = matrix.values();
    int width = matrix.columns();
    int r0 = matrix.start(used[k]);
    int r1 = matrix.start(used[k + gap]);
    int r2 = matrix.start(used[k + 2 * gap]);
    int r3 = matrix.start(used[k + 3 * gap]);
    int r4 = matrix.start(used[k + 4 * gap]);
    int r5 = matrix.start(used[k + 5 * gap]);
    int r6 = matrix.start(used[k + 6 * gap]);
    int r7 = matrix.start(used[k + 7 * gap]);
    double y0 = y[at + used[k]];
    double y1 = y[at + used[k + gap]];
    double y2 = y[at + used[k + 2 * gap]];
    double y3 = y[at + used[k + 3 * gap]];
    double y4 = y[at + used[k + 4 * gap]];
    double y5 = y[at + used[k + 5 * gap]];
    double y6 = y[at + used[k + 6 * gap]];
    double y7 = y[at + used[k + 7 * gap]];
    for (int j = 0; j < width; j++) {
      out[j] +=
          ((y0 * a[r0 + j] + y1 * a[r1 + j]) + (y2 * a[r2 + j] + y3 * a[r3 + j]))
              + ((y4 * a[r4 + j] + y5 * a[r5 + j]) + (y6 * a[r6 + j] + y7 * a[r7 + j]));
    }
  }
}
