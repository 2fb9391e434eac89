package io.proxark.internal.rows;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.KinkedLoss;

/**
 * The augmented Lagrangian of a kinked loss: max over its slopes θ̃ of θ̃(η − y) − (θ̃ − θ)²/(2β),
 * for the row's multiplier θ. The maximizer is both the slope and the next multiplier.
 *
 * @param damping a row outside the curved band gets this share of its secant (θ̃ − θ)/(η − y) as
 *     its curvature. A new θ and β throw most rows out of the band for a moment, and without this a
 *     Newton step would overshoot them all.
 */
public record AugmentedRow(KinkedLoss loss, double penalty, double damping) implements RowLoss {
  @Override
  public boolean isAugmented() {
    return true;
  }

  @Override
  public void evaluate(double y, double[] eta, double multiplier, Terms terms) {
    double free = multiplier + penalty * (eta[0] - y);
    double slope = Math.min(Math.max(free, loss.leftSlope(y)), loss.rightSlope(y));
    terms.value = loss.value(y, eta[0]);
    terms.smoothed =
        slope * (eta[0] - y) - (slope - multiplier) * (slope - multiplier) / (2 * penalty);
    terms.conjugate = loss.conjugate(y, slope);
    terms.slope[0] = slope;
    terms.curvature[0] =
        slope == free ? penalty : damping * Vectors.ratio(slope - multiplier, eta[0] - y);
  }

  @Override
  public double conjugate(double y, double[] slope, double t) {
    return loss.conjugate(y, t * slope[0]);
  }
}
