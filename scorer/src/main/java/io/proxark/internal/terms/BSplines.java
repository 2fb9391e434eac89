package io.proxark.internal.terms;

import java.util.Arrays;

/**
 * The B-splines of some degree between two ends, each of which is a knot degree + 1 times.
 *
 * @param knots all of them, ascending
 */
record BSplines(double[] knots, int degree) {
  static BSplines of(double from, double[] inner, double to, int degree) {
    double[] knots = new double[inner.length + 2 * (degree + 1)];
    Arrays.fill(knots, 0, degree + 1, from);
    System.arraycopy(inner, 0, knots, degree + 1, inner.length);
    Arrays.fill(knots, degree + 1 + inner.length, knots.length, to);
    return new BSplines(knots, degree);
  }

  int count() {
    return knots.length - degree - 1;
  }

  /**
   * Writes the degree + 1 that are not 0 at x, and returns the first of them (de Boor). Beyond the
   * ends the last polynomials go on.
   */
  int evaluate(double x, double[] values) {
    int span = degree;
    while (span < count() - 1 && x >= knots[span + 1]) {
      span++;
    }
    values[0] = 1;
    for (int order = 1; order <= degree; order++) {
      double carried = 0;
      for (int k = 0; k < order; k++) {
        double right = knots[span + k + 1];
        double left = knots[span + k + 1 - order];
        double share = values[k] / (right - left);
        values[k] = carried + (right - x) * share;
        carried = (x - left) * share;
      }
      values[order] = carried;
    }
    return span - degree;
  }

  /** The first or second derivative of each cubic one, at the lower or the upper end. */
  double[] atEnd(boolean upper, int derivative) {
    int last = count() - 1;
    double end = upper ? knots[last + 1] : knots[0];
    double near = (upper ? knots[last] : knots[4]) - end;
    double far = (upper ? knots[last - 1] : knots[5]) - end;
    double[] inward =
        derivative == 1
            ? new double[] {-3 / near, 3 / near, 0}
            : new double[] {6 / near / near, -6 / near / near - 6 / near / far, 6 / near / far};
    double[] all = new double[count()];
    for (int k = 0; k < inward.length; k++) {
      all[upper ? last - k : k] = inward[k];
    }
    return all;
  }
}
