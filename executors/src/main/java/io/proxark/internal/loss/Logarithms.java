package io.proxark.internal.loss;

import io.proxark.internal.linalg.Vectors;

/** The logarithms that losses take for every row. Java's own cost more than the rest of the row. */
final class Logarithms {
  private static final int KNOTS = 256;

  /** Adding this rounds a number in [0, 1] to a knot, whose index is then in the lowest bits. */
  private static final double TO_KNOT = 0x1p52 / KNOTS;

  private static final double[] AT_KNOTS =
      Vectors.of(KNOTS + 1, k -> Math.log1p((double) k / KNOTS));
  private static final double[] SLOPES = Vectors.of(KNOTS + 1, k -> KNOTS / (double) (KNOTS + k));
  private static final double[] OF_COUNTS = Vectors.of(KNOTS, k -> Math.log(Math.max(1, k)));

  private static final double[] OF_GAMMAS = Vectors.of(KNOTS, Logarithms::ofAnyGamma);

  private Logarithms() {}

  /** log Γ(x), where x is often a small count. */
  static double ofGamma(double x) {
    int count = (int) x;
    return count == x && count >= 0 && count < KNOTS ? OF_GAMMAS[count] : ofAnyGamma(x);
  }

  private static double ofAnyGamma(double x) {
    return org.apache.commons.math3.special.Gamma.logGamma(x);
  }

  /** log(1 + x) for x in [0, 1], by the series around the nearest knot. */
  static double ofOnePlus(double x) {
    double rounded = x + TO_KNOT;
    int knot = Math.min((int) Double.doubleToRawLongBits(rounded) & (2 * KNOTS - 1), KNOTS);
    double r = (x - (rounded - TO_KNOT)) * SLOPES[knot];
    double square = r * r;
    double rest = (0.5 - r * (1.0 / 3)) + square * ((0.25 - r * 0.2) + square * (1.0 / 6));
    return AT_KNOTS[knot] + (r - square * rest);
  }

  /** log y for a label above 0, which is often a small count. For the label 0 it is 0. */
  static double ofLabel(double y) {
    int count = (int) y;
    return count == y && count >= 0 && count < KNOTS ? OF_COUNTS[count] : Math.log(y);
  }
}
