package io.proxark.internal.rows;

import io.proxark.internal.loss.SmoothLoss;

/** A smooth loss, as it is. */
public record SmoothRow(SmoothLoss loss) implements RowLoss {
  @Override
  public void evaluate(double y, double[] eta, double multiplier, Terms terms) {
    double slope = loss.slope(y, eta[0]);
    terms.value = loss.value(y, eta[0]);
    terms.smoothed = terms.value;
    terms.conjugate = slope * eta[0] - terms.value;
    terms.slope[0] = slope;
    terms.curvature[0] = loss.curvature(y, eta[0], slope);
  }

  @Override
  public double conjugate(double y, double[] slope, double t) {
    return loss.conjugate(y, t * slope[0]);
  }
}
