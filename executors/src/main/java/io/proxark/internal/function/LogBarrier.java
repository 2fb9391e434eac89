package io.proxark.internal.function;

import io.proxark.internal.check.Checks;
import java.util.Arrays;

/** −Σ w_j·log x_j. */
public record LogBarrier(Values weights) implements Separable {
  public LogBarrier {
    Arrays.stream(weights.values()).forEach(weight -> Checks.positive("a weight", weight));
  }

  @Override
  public double value(int j, double x) {
    return x > 0 ? -weights.at(j) * Math.log(x) : Double.POSITIVE_INFINITY;
  }

  @Override
  public double prox(int j, double rho, double v) {
    return positiveRoot(v, weights.at(j) / rho);
  }

  /** The positive root of x² − vx − c, in the form that does not cancel. */
  static double positiveRoot(double v, double c) {
    double root = Math.sqrt(v * v + 4 * c);
    return v >= 0 ? (v + root) / 2 : 2 * c / (root - v);
  }

  @Override
  public double nearestInDomain(int j, double v) {
    return Math.max(v, 0);
  }

  @Override
  public boolean accepts(int length) {
    return weights.accepts(length);
  }
}
