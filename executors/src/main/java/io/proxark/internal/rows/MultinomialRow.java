package io.proxark.internal.rows;

import io.proxark.internal.linalg.Vectors;

/** log Σ_c exp(η_c) − η_y, where y is the index of the class. */
public record MultinomialRow(int outputs) implements RowLoss {
  @Override
  public void evaluate(double y, double[] eta, double multiplier, Terms terms) {
    double logSum = softmax(eta, terms.curvature);
    System.arraycopy(terms.curvature, 0, terms.slope, 0, outputs);
    terms.slope[(int) y] -= 1;
    terms.value = logSum - eta[(int) y];
    terms.smoothed = terms.value;
    terms.conjugate = Vectors.dot(terms.slope, eta) - terms.value;
  }

  /** Fills in the probabilities of the classes and returns log Σ exp(η_c). */
  public static double softmax(double[] eta, double[] probabilities) {
    double top = Double.NEGATIVE_INFINITY;
    for (double value : eta) {
      top = Math.max(top, value);
    }
    double sum = 0;
    for (int c = 0; c < eta.length; c++) {
      probabilities[c] = Math.exp(eta[c] - top);
      sum += probabilities[c];
    }
    for (int c = 0; c < eta.length; c++) {
      probabilities[c] /= sum;
    }
    return top + Math.log(sum);
  }

  /** The negative entropy of e_y + t·slope. */
  @Override
  public double conjugate(double y, double[] slope, double t) {
    double sum = 0;
    for (int c = 0; c < outputs; c++) {
      double p = t * slope[c] + (c == (int) y ? 1 : 0);
      sum += p > 0 ? p * Math.log(p) : 0;
    }
    return sum;
  }
}
