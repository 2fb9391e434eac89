package io.proxark.internal.loss;

/** exp(η) − yη, for a count y ≥ 0. */
public record Poisson() implements SmoothLoss {
  @Override
  public double value(double y, double eta) {
    return Math.exp(eta) - y * eta;
  }

  @Override
  public double slope(double y, double eta) {
    return Math.exp(eta) - y;
  }

  @Override
  public double curvature(double y, double eta, double slope) {
    return Math.exp(eta);
  }

  @Override
  public double conjugate(double y, double theta) {
    return Logistic.xLogX(y + theta) - (y + theta);
  }
}
