package io.proxark.internal.loss;

import io.proxark.internal.terms.Terms;

/** exp(η) − yη, for a count y ≥ 0. */
public record Poisson() implements LogLink {
  @Override
  public void evaluate(double y, double[] eta, double multiplier, Terms terms) {
    fill(y, Logarithms.ofLabel(y), eta[0], Exponential.of(eta[0]), terms);
  }

  @Override
  public void evaluate(Batch rows) {
    double[] means = rows.curvatures;
    for (int i = 0; i < rows.count; i++) {
      means[i] = Exponential.of(rows.eta[i]);
    }
    Terms terms = new Terms(1);
    double[] logs = rows.logs();
    for (int i = 0; i < rows.count; i++) {
      fill(rows.responses[i], logs[i], rows.eta[i], means[i], terms);
      rows.set(i, terms);
    }
  }

  private static void fill(double y, double logLabel, double eta, double mean, Terms terms) {
    double d = eta - logLabel;
    // A label of 0 gives the mean by the same formula. A branch on it could not be predicted.
    double excess =
        Math.abs(d) < SERIES_LIMIT && y > 0 ? y * LogLink.aboveTangent(d) : mean - y - y * d;
    terms.set(mean - y * eta, excess, mean - y, mean);
  }

  @Override
  public double logLikelihood(double y, double eta, double weight, Deviance fit) {
    return -weight * (value(y, eta) + LogLink.logGamma(y + 1));
  }
}
