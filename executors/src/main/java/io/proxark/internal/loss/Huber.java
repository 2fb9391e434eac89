package io.proxark.internal.loss;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Vectors;

/** (y − η)²/2 up to |y − η| = δ, and δ(|y − η| − δ/2) beyond. */
public record Huber(double delta) implements SmoothLoss {
  public Huber {
    Checks.positive("the Huber threshold", delta);
  }

  @Override
  public double value(double y, double eta) {
    double slope = slope(y, eta);
    return slope * (eta - y - slope / 2);
  }

  @Override
  public double slope(double y, double eta) {
    return Vectors.clamp(eta - y, -delta, delta);
  }

  @Override
  public double curvature(double y, double eta, double slope) {
    return Math.abs(slope) < delta ? 1 : 0;
  }

  @Override
  public double conjugate(double y, double theta) {
    return theta * (y + theta / 2);
  }

  @Override
  public double prox(double y, double rho, double v) {
    return v - Vectors.clamp((v - y) / (1 + rho), -delta / rho, delta / rho);
  }
}
