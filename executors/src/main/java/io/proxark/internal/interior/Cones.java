package io.proxark.internal.interior;

import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;

/** The non-negative orthant, followed by second-order cones {(t, u) : ‖u‖ ≤ t} of these sizes. */
public record Cones(int orthant, int[] secondOrder) implements Serializable {
  /** As a share of the other one. It leaves the determinant in a second-order cone four digits. */
  private static final double LEAST_EIGENVALUE = 1e-12;

  /** The first row of each second-order cone, and then the number of rows. */
  int[] starts() {
    int[] starts = new int[secondOrder.length + 1];
    starts[0] = orthant;
    for (int k = 0; k < secondOrder.length; k++) {
      starts[k + 1] = starts[k] + secondOrder[k];
    }
    return starts;
  }

  int size() {
    int size = orthant;
    for (int rows : secondOrder) {
      size += rows;
    }
    return size;
  }

  int degree() {
    return orthant + secondOrder.length;
  }

  /** The centre e. */
  double[] identity() {
    double[] e = new double[size()];
    Arrays.fill(e, 0, orthant, 1);
    Arrays.stream(starts(), 0, secondOrder.length).forEach(head -> e[head] = 1);
    return e;
  }

  /** 1/α for the longest step x + αd that stays inside; 0 if all do. */
  double reach(double[] x, double[] d) {
    double reach = 0;
    for (int i = 0; i < orthant; i++) {
      if (-d[i] > reach * x[i]) {
        reach = -d[i] / x[i];
      }
    }
    int from = orthant;
    for (int size : secondOrder) {
      // The larger root of det(t·x + d).
      double c = determinant(x, from, size);
      double b = x[from] * d[from] - Vectors.dot(x, from + 1, d, from + 1, size - 1);
      double root = Math.sqrt(Math.max(0, b * b - determinant(d, from, size) * c));
      reach = Math.max(reach, (root - b) / c);
      from += size;
    }
    return reach;
  }

  /**
   * Moreau's decomposition: z − s stays, while the two move into the cones and all but cancel.
   *
   * @param v has z from {@code first} on
   * @param floor above 0; it keeps both inside
   */
  void separate(double[] v, int first, double[] s, double floor) {
    for (int i = 0; i < orthant; i++) {
      double w = v[first + i] - s[i];
      v[first + i] = w > floor ? w : floor;
      s[i] = -w > floor ? -w : floor;
    }
    int from = orthant;
    for (int size : secondOrder) {
      int head = from;
      double[] w = Vectors.of(size, i -> v[first + head + i] - s[head + i]);
      double tail = Math.sqrt(Vectors.dot(w, 1, w, 1, size - 1));
      positivePart(w, tail, floor, v, first + head);
      positivePart(Vectors.times(-1, w), tail, floor, s, head);
      from += size;
    }
  }

  /** Of the eigenvalues w₀ ± ‖w₁‖. */
  private static void positivePart(double[] w, double tail, double floor, double[] out, int from) {
    double high = Math.max(w[0] + tail, floor);
    double low = tail == 0 ? high : Math.max(w[0] - tail, Math.max(floor, LEAST_EIGENVALUE * high));
    out[from] = (low + high) / 2;
    for (int i = 1; i < w.length; i++) {
      out[from + i] = (high - low) / 2 * Vectors.ratio(w[i], tail);
    }
  }

  /** t² − ‖u‖². */
  static double determinant(double[] x, int from, int size) {
    double length = Math.sqrt(Vectors.dot(x, from + 1, x, from + 1, size - 1));
    return (x[from] - length) * (x[from] + length);
  }
}
