package io.proxark.internal.function;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;

/** The set x ≥ 0, Σ x_j = total. */
public record Simplex(double total) implements Indicator, Faceted {
  public Simplex {
    Checks.nonNegative("the total", total);
  }

  @Override
  public double[] project(double[] v) {
    double[] x = v.clone();
    project(x, 0, x.length, total, true);
    return x;
  }

  /** A run of x becomes max(x − t, 0). Unless the total is exact, t is at least 0. */
  static void project(double[] x, int from, int to, double total, boolean exact) {
    double top = x[from];
    double second = Double.NEGATIVE_INFINITY;
    for (int j = from + 1; j < to; j++) {
      if (x[j] > second) {
        second = x[j] > top ? top : x[j];
        top = x[j] > top ? x[j] : top;
      }
    }
    // Measured from the top, a huge x loses no digits.
    double least = exact ? -total : Math.max(-total, -top);
    double cut =
        second - top <= least ? least : Math.max(least, threshold(x, from, to, top, total));
    for (int j = from; j < to; j++) {
      double excess = x[j] - top - cut;
      x[j] = excess < 0 ? 0 : excess;
    }
  }

  /** The same with no entry above the cap, and a sum of at most the total. */
  static void projectCapped(double[] x, int from, int to, double total, double cap) {
    // The sum falls with t, and is linear between these kinks.
    double[] kinks =
        Vectors.of(
            2 * (to - from) + 1,
            k -> k == 0 ? 0 : Math.max(0, x[from + (k - 1) / 2] - (k % 2) * cap));
    Arrays.sort(kinks);
    int low = 0;
    int high = cappedSum(x, from, to, 0, cap) > total ? kinks.length - 1 : 0;
    while (high - low > 1) {
      int middle = (low + high) >>> 1;
      if (cappedSum(x, from, to, kinks[middle], cap) > total) {
        low = middle;
      } else {
        high = middle;
      }
    }
    // Measured from a kink, a huge x loses no digits.
    double below = cappedSum(x, from, to, kinks[high], cap);
    double share =
        high == 0 ? 0 : (total - below) / (cappedSum(x, from, to, kinks[low], cap) - below);
    for (int j = from; j < to; j++) {
      double least = Vectors.clamp(x[j] - kinks[high], 0, cap);
      x[j] = least + share * (Vectors.clamp(x[j] - kinks[low], 0, cap) - least);
    }
  }

  private static double cappedSum(double[] x, int from, int to, double t, double cap) {
    double sum = 0;
    for (int j = from; j < to; j++) {
      sum += Vectors.clamp(x[j] - t, 0, cap);
    }
    return sum;
  }

  /** Michelot's t − top, which rises until it drops no more entries. */
  private static double threshold(double[] x, int from, int to, double top, double total) {
    double threshold = -total;
    for (int kept = Integer.MAX_VALUE, count = to - from + 1; count < kept && count > 1; ) {
      kept = count;
      count = 0;
      double sum = 0;
      for (int j = from; j < to; j++) {
        if (x[j] - top >= threshold) {
          sum += x[j] - top;
          count++;
        }
      }
      threshold = (sum - total) / count;
    }
    return threshold;
  }

  @Override
  public void visitFace(double[] x, Face face) {
    face.add(0, x.length, Double.POSITIVE_INFINITY, true);
  }
}
