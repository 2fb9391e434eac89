package io.proxark.internal.linalg;

/**
 * Matrix-vector products on row-major numbers, eight rows at a time. The eight are far apart, so
 * that each is a long stream for the processor's prefetcher; neighbouring rows would interleave on
 * the same pages, at half the bandwidth.
 */
final class RowKernels {
  static final int STREAMS = 8;

  private RowKernels() {}

  /** out[at + i] ← (A x)_i. */
  static void multiply(DenseMatrix matrix, double[] x, double[] out, int at) {
    int gap = matrix.rows() / STREAMS;
    for (int i = 0; i < gap; i++) {
      multiplyEight(matrix.values(), matrix.columns(), i, gap, x, out, at);
    }
    for (int i = gap * STREAMS; i < matrix.rows(); i++) {
      out[at + i] = Vectors.dot(matrix.values(), i * matrix.columns(), x, 0, matrix.columns());
    }
  }

  private static void multiplyEight(
      double[] a, int width, int row, int gap, double[] x, double[] out, int at) {
    int r0 = row * width;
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

  /** out ← out + Aᵀ y[at…]. Rows with a factor of zero are not read. */
  static void addAdjoint(DenseMatrix matrix, double[] y, int at, double[] out) {
    int width = matrix.columns();
    int[] starts = new int[matrix.rows()];
    double[] factors = new double[matrix.rows()];
    int count = 0;
    for (int i = 0; i < matrix.rows(); i++) {
      starts[count] = i * width;
      factors[count] = y[at + i];
      count += y[at + i] != 0 ? 1 : 0;
    }
    double[] a = matrix.values();
    int gap = count / STREAMS;
    for (int k = 0; k < gap; k++) {
      addEight(a, width, starts, factors, k, gap, out);
    }
    for (int k = gap * STREAMS; k < count; k++) {
      double factor = factors[k];
      for (int j = 0, start = starts[k]; j < width; j++) {
        out[j] += factor * a[start + j];
      }
    }
  }

  private static void addEight(
      double[] a, int width, int[] starts, double[] factors, int k, int gap, double[] out) {
    int r0 = starts[k];
    int r1 = starts[k + gap];
    int r2 = starts[k + 2 * gap];
    int r3 = starts[k + 3 * gap];
    int r4 = starts[k + 4 * gap];
    int r5 = starts[k + 5 * gap];
    int r6 = starts[k + 6 * gap];
    int r7 = starts[k + 7 * gap];
    double y0 = factors[k];
    double y1 = factors[k + gap];
    double y2 = factors[k + 2 * gap];
    double y3 = factors[k + 3 * gap];
    double y4 = factors[k + 4 * gap];
    double y5 = factors[k + 5 * gap];
    double y6 = factors[k + 6 * gap];
    double y7 = factors[k + 7 * gap];
    for (int j = 0; j < width; j++) {
      out[j] +=
          ((y0 * a[r0 + j] + y1 * a[r1 + j]) + (y2 * a[r2 + j] + y3 * a[r3 + j]))
              + ((y4 * a[r4 + j] + y5 * a[r5 + j]) + (y6 * a[r6 + j] + y7 * a[r7 + j]));
    }
  }
}
