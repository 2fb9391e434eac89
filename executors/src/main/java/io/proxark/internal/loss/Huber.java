package io.proxark.internal.loss;

import io.proxark.internal.check.Checks;
import io.proxark.internal.data.Summary;
import io.proxark.internal.linalg.Vectors;

/** (y − η)²/2 up to |y − η| = δ, and δ(|y − η| − δ/2) beyond. The parameter is δ. */
public record Huber(double parameter) implements SmoothLoss, OfResidual {
  public Huber {
    Checks.positive("the Huber threshold", parameter);
  }

  @Override
  public void evaluate(double y, double[] eta, double multiplier, Terms terms) {
    double slope = Vectors.clamp(eta[0] - y, -parameter, parameter);
    double value = slope * (eta[0] - y - slope / 2);
    terms.set(value, value, slope, Math.abs(slope) < parameter ? 1 : 0);
  }

  /** About the share of the rows within the threshold. */
  @Override
  public double curvature(Summary data) {
    return Math.min(1, parameter / spread(data, true));
  }

  /** The variance of its slope, over its mean curvature. */
  @Override
  public boolean hasDispersion() {
    return true;
  }

  @Override
  public double prox(double y, double rho, double v) {
    return v - Vectors.clamp((v - y) / (1 + rho), -parameter / rho, parameter / rho);
  }
}
