package io.proxark.internal.linalg;

import java.util.function.DoubleUnaryOperator;

/** Root finding in one variable. */
public final class Roots {
  private Roots() {}

  /**
   * The zero of an increasing function in [low, high], to full precision, by Newton steps that fall
   * back to bisection when they leave the bracket or stop halving.
   */
  public static double newton(
      DoubleUnaryOperator function,
      DoubleUnaryOperator derivative,
      double low,
      double high,
      double start) {
    double x = Vectors.clamp(start, low, high);
    double lastMove = Double.POSITIVE_INFINITY;
    for (int step = 0; step < 2200; step++) {
      double value = function.applyAsDouble(x);
      if (value > 0) {
        high = x;
      } else if (value < 0) {
        low = x;
      } else {
        break;
      }
      double next = x - value / derivative.applyAsDouble(x);
      if (Math.abs(next - x) <= 2 * Math.ulp(x)) {
        return next;
      }
      if (!(next > low && next < high && Math.abs(next - x) < lastMove / 2)) {
        next = low / 2 + high / 2;
      }
      if (next <= low || next >= high) {
        break;
      }
      lastMove = Math.abs(next - x);
      x = next;
    }
    return x;
  }
}
