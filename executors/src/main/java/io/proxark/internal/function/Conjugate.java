package io.proxark.internal.function;

import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.ConvexFunction;

/** f*(y) = sup yᵀx − f(x). */
public record Conjugate(ConvexFunction function) implements ValueFromSubgradient {
  /** Moreau's identity. */
  @Override
  public double[] prox(double rho, double[] v) {
    return Vectors.plus(v, -1 / rho, function.prox(1 / rho, Vectors.times(rho, v)));
  }

  /** Fenchel's equality, with the maximizer x ∈ ∂f*(y) brought back into f's domain. */
  @Override
  public double value(double[] y, double[] subgradient) {
    double[] x = function.nearestInDomain(subgradient);
    return Vectors.dot(y, x) - function.value(x);
  }

  /** Finds the supremum by proximal steps of growing length; ∞ if they never settle. */
  @Override
  public double value(double[] y) {
    double[] x = new double[y.length];
    for (double rho = 1; rho > 1e-12; rho /= 2) {
      double[] next = function.prox(rho, Vectors.plus(x, 1 / rho, y));
      // ρ(x − next) + y is a subgradient of f at next.
      if (rho * Vectors.distance(next, x) <= Indicator.SLACK * (1 + Vectors.norm(y))) {
        return value(y, next);
      }
      x = next;
    }
    return Double.POSITIVE_INFINITY;
  }

  @Override
  public boolean accepts(int length) {
    return function.accepts(length);
  }
}
