package io.proxark.internal.loss;

import java.util.stream.IntStream;

/** The exponential that losses take for every row, to two units in the last place. */
final class Exponential {
  private static final int KNOT_BITS = 8;
  private static final int KNOTS = 1 << KNOT_BITS;
  private static final int MANTISSA_BITS = 52;

  /** Up to here, the result is a normal number. */
  private static final double LARGEST = 700;

  /** Adding this rounds a number to a whole one, which is then in the lowest bits. */
  private static final double TO_WHOLE = 0x1.8p52;

  /** log 2 in two parts. The first is short, so that its multiples are exact. */
  private static final double LOG_2 = 0x1.62e42fep-1;

  private static final double REST_OF_LOG_2 = 0x1.f473de6af278fp-30;

  /** The bits of 2^(k/KNOTS). */
  private static final long[] AT_KNOTS =
      IntStream.range(0, KNOTS)
          .mapToLong(k -> Double.doubleToRawLongBits(StrictMath.pow(2, (double) k / KNOTS)))
          .toArray();

  private Exponential() {}

  /** 2^(k/KNOTS)·exp(r), by the series around the nearest knot k. */
  static double of(double x) {
    if (!(Math.abs(x) < LARGEST)) {
      return Math.exp(x);
    }
    double rounded = x * (KNOTS / LOG_2) + TO_WHOLE;
    long knot = Double.doubleToRawLongBits(rounded);
    double k = rounded - TO_WHOLE;
    double r = (x - k * (LOG_2 / KNOTS)) - k * (REST_OF_LOG_2 / KNOTS);
    double atKnot =
        Double.longBitsToDouble(
            AT_KNOTS[(int) knot & (KNOTS - 1)] + (knot >> KNOT_BITS << MANTISSA_BITS));
    double square = r * r;
    return atKnot + atKnot * (r + square * ((0.5 + r * (1.0 / 6)) + square * (1.0 / 24)));
  }
}
