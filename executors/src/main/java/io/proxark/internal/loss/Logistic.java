package io.proxark.internal.loss;

/** log(1 + exp(−yη)). */
public record Logistic() implements SmoothLoss {
  @Override
  public double value(double y, double eta) {
    double soft = log1p(Math.exp(-Math.abs(eta)));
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

  /**
   * For x ≥ 0. Math.log is an intrinsic and Math.log1p is not; a series serves where log loses
   * digits.
   */
  public static double log1p(double x) {
    return x < 1e-4 ? x * (1 - x * (0.5 - x / 3)) : Math.log(1 + x);
  }
}
