package io.proxark.internal.loss;

/** log(1 + exp(−yη)). */
public record Logistic() implements SmoothLoss {
  @Override
  public double value(double y, double eta) {
    double tail = Math.exp(-Math.abs(eta));
    // Math.log is an intrinsic and log1p is not; the series takes over where log loses digits.
    double soft = tail < 1e-4 ? tail * (1 - tail * (0.5 - tail / 3)) : Math.log(1 + tail);
    return y * eta < 0 ? soft + Math.abs(eta) : soft;
  }

  @Override
  public double slope(double y, double eta) {
    return -y / (1 + Math.exp(y * eta));
  }

  @Override
  public double curvature(double y, double eta, double slope) {
    return Math.abs(slope) * (1 - Math.abs(slope));
  }

  @Override
  public double conjugate(double y, double theta) {
    double p = Math.abs(theta);
    return xLogX(p) + (p < 1e-4 ? -p * (1 - p / 2 - p * p / 6) : xLogX(1 - p));
  }

  static double xLogX(double x) {
    return x > 0 ? x * Math.log(x) : 0;
  }
}
