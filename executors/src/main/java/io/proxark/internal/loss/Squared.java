package io.proxark.internal.loss;

/** (y − η)²/2. */
public record Squared() implements SmoothLoss {
  @Override
  public double value(double y, double eta) {
    return (y - eta) * (y - eta) / 2;
  }

  @Override
  public double slope(double y, double eta) {
    return eta - y;
  }

  @Override
  public double curvature(double y, double eta, double slope) {
    return 1;
  }

  @Override
  public double conjugate(double y, double theta) {
    return theta * (y + theta / 2);
  }

  @Override
  public double prox(double y, double rho, double v) {
    return (y + rho * v) / (1 + rho);
  }
}
