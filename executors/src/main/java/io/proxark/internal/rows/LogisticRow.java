package io.proxark.internal.rows;

import io.proxark.internal.loss.Logistic;

/** The logistic loss with all its terms from one exponential and one logarithm. */
public record LogisticRow() implements RowLoss {
  private static final Logistic LOSS = new Logistic();

  @Override
  public void evaluate(double y, double[] eta, double multiplier, Terms terms) {
    double margin = y * eta[0];
    double tail = Math.exp(-Math.abs(margin));
    double larger = 1 / (1 + tail);
    terms.value = Logistic.log1p(tail) + Math.max(-margin, 0);
    terms.smoothed = terms.value;
    // 1 for a negative margin, and else the tail. A branch on the sign could not be predicted.
    terms.slope[0] = -y * larger * Math.max(tail, Math.copySign(1, -margin));
    terms.conjugate = terms.slope[0] * eta[0] - terms.value;
    terms.curvature[0] = tail * larger * larger;
  }

  @Override
  public double conjugate(double y, double[] slope, double t) {
    return t == 0 ? 0 : LOSS.conjugate(y, t * slope[0]);
  }

  /** Taylor's bound: (ℓ*)' is η at θ, and (ℓ*)'' = 1/p + 1/(1 − p) for p between t|θ| and |θ|. */
  @Override
  public double conjugateNear(double y, double[] eta, Terms terms, double t) {
    double p = Math.abs(terms.slope[0]);
    return p > 0.99
        ? conjugate(y, terms.slope, t)
        : terms.conjugate
            - (1 - t) * terms.slope[0] * eta[0]
            + (1 - t) * (1 - t) / (2 * t) * p / (1 - p);
  }
}
