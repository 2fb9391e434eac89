package io.proxark.internal.loss;

import io.proxark.internal.linalg.Roots;
import io.proxark.internal.linalg.Vectors;

/** A loss with a continuous slope. */
public non-sealed interface SmoothLoss extends Loss {
  double slope(double y, double eta);

  /** The second derivative, given the slope at the same point. */
  double curvature(double y, double eta, double slope);

  @Override
  default double prox(double y, double rho, double v) {
    // The answer lies between v and the explicit step v − ℓ'(v)/ρ.
    double explicit = Vectors.clamp(v - slope(y, v) / rho, -Double.MAX_VALUE, Double.MAX_VALUE);
    return Roots.newton(
        eta -> slope(y, eta) + rho * (eta - v),
        eta -> curvature(y, eta, slope(y, eta)) + rho,
        Math.min(v, explicit),
        Math.max(v, explicit),
        v);
  }
}
