package io.proxark.internal.loss;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.terms.Terms;

/**
 * The augmented Lagrangian of a kink at r = 0: max over its slopes θ̃ of θ̃r − (θ̃ − θ)²/(2β), for
 * the multiplier θ. The maximizer is both the slope and the next multiplier. For a row, r = η − y.
 *
 * @param damping a row outside the curved band gets this share of its secant (θ̃ − θ)/r as its
 *     curvature. A new θ and β throw most rows out of the band for a moment, and without this a
 *     Newton step would overshoot them all.
 */
public record AugmentedRow(KinkedLoss loss, double beta, double damping) implements RowLoss {
  @Override
  public void evaluate(double y, double[] eta, double multiplier, Terms terms) {
    smooth(eta[0] - y, loss.leftSlope(y), loss.rightSlope(y), multiplier, beta, damping, terms);
  }

  @Override
  public void evaluate(Batch rows) {
    Terms terms = new Terms(1);
    for (int i = 0; i < rows.count; i++) {
      double y = rows.responses[i];
      double r = rows.eta[i] - y;
      smooth(r, loss.leftSlope(y), loss.rightSlope(y), rows.multipliers[i], beta, damping, terms);
      rows.set(i, terms);
      rows.slacks[i] = terms.slack;
      rows.gains[i] = terms.gain;
    }
  }

  @Override
  public void evaluateSlopes(Batch rows) {
    for (int i = 0; i < rows.count; i++) {
      double y = rows.responses[i];
      double free = rows.multipliers[i] + beta * (rows.eta[i] - y);
      rows.slopes[i] = Math.min(Math.max(free, loss.leftSlope(y)), loss.rightSlope(y));
    }
  }

  /** An infinite slope makes that side a constraint, whose violation is priced at θ̃. */
  public static void smooth(
      double r,
      double left,
      double right,
      double multiplier,
      double beta,
      double damping,
      Terms terms) {
    double free = multiplier + beta * r;
    double slope = Math.min(Math.max(free, left), right);
    double steepest = Math.max(r * left, r * right);
    double value = Double.isFinite(steepest) ? steepest : 0;
    double move = slope - multiplier;
    terms.set(value, value, slope, slope == free ? beta : damping * Vectors.ratio(move, r));
    terms.slack = value - slope * r;
    terms.gain = move * move / (2 * beta);
  }
}
