package io.proxark.internal.loss;

import io.proxark.internal.data.Summary;

/** log(1 + exp(−yη)). */
public record Logistic() implements Likelihood, Classifier {

  @Override
  public void evaluate(double y, double[] eta, double multiplier, Terms terms) {
    fill(y, eta[0], Exponential.of(-Math.abs(eta[0])), terms);
  }

  @Override
  public void evaluate(Batch rows) {
    double[] tails = rows.curvatures;
    for (int i = 0; i < rows.count; i++) {
      tails[i] = Exponential.of(-Math.abs(rows.eta[i]));
    }
    Terms terms = new Terms(1);
    for (int i = 0; i < rows.count; i++) {
      fill(rows.responses[i], rows.eta[i], tails[i], terms);
      rows.set(i, terms);
    }
  }

  private static void fill(double y, double eta, double tail, Terms terms) {
    double margin = y * eta;
    double larger = 1 / (1 + tail);
    double value = Logarithms.ofOnePlus(tail) + Math.max(-margin, 0);
    // 1 for a negative margin, and else the tail. A branch on the sign could not be predicted.
    double wrong = larger * Math.max(tail, Math.copySign(1, -margin));
    terms.set(value, value, -y * wrong, tail * larger * larger);
  }

  @Override
  public boolean recedes(double y, double[] eta, double offset) {
    return y * (eta[0] - offset) > 0;
  }

  @Override
  public double firstIntercept(Summary data, int output) {
    double[] logCounts = Classifier.logCounts(data.labels());
    return logCounts[1] - logCounts[0] - data.response().means()[1];
  }

  /** The curvature does not depend on the label. */
  @Override
  public double information(double eta) {
    return 1 / (2 + 2 * Math.cosh(eta));
  }

  @Override
  public double logLikelihood(double y, double eta, double weight, Deviance fit) {
    return -weight * value(y, eta);
  }

  @Override
  public boolean hasProbabilities() {
    return true;
  }

  @Override
  public boolean hasTail() {
    return true;
  }
}
