package io.proxark.internal.loss;

/** max(0, 1 − yη)². */
public record SquaredHinge() implements SmoothLoss {
  @Override
  public double value(double y, double eta) {
    double shortfall = Math.max(0, 1 - y * eta);
    return shortfall * shortfall;
  }

  @Override
  public double slope(double y, double eta) {
    return -2 * y * Math.max(0, 1 - y * eta);
  }

  @Override
  public double curvature(double y, double eta, double slope) {
    return slope == 0 ? 0 : 2;
  }

  @Override
  public double conjugate(double y, double theta) {
    return theta * (y + theta / 4);
  }

  @Override
  public double prox(double y, double rho, double v) {
    return y * v >= 1 ? v : (2 * y + rho * v) / (2 + rho);
  }
}
