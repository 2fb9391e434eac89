package io.proxark.internal.loss;

import io.proxark.internal.data.Summary;
import io.proxark.internal.stored.Link;
import io.proxark.internal.terms.Terms;

/** log(1 + exp(−yη)). */
public record Logistic() implements Likelihood, Classifier {

  @Override
  public void evaluate(double y, double[] eta, double multiplier, Terms terms) {
    double tail = Exponential.of(-Math.abs(eta[0]));
    double larger = 1 / (1 + tail);
    double value = Logarithms.ofOnePlus(tail) + Math.max(-y * eta[0], 0);
    terms.set(value, value, slope(y, eta[0], tail, larger), tail * larger * larger);
  }

  /** The tables are read apart, so that the other loops become vector instructions. */
  @Override
  public void evaluate(Batch rows) {
    double[] tails = rows.curvatures;
    for (int i = 0; i < rows.count; i++) {
      tails[i] = Exponential.of(-Math.abs(rows.eta[i]));
    }
    for (int i = 0; i < rows.count; i++) {
      rows.values[i] = Logarithms.ofOnePlus(tails[i]);
    }
    for (int i = 0; i < rows.count; i++) {
      rows.values[i] += Math.max(-rows.responses[i] * rows.eta[i], 0);
    }
    System.arraycopy(rows.values, 0, rows.excesses, 0, rows.count);
    for (int i = 0; i < rows.count; i++) {
      double tail = tails[i];
      double larger = 1 / (1 + tail);
      rows.slopes[i] = slope(rows.responses[i], rows.eta[i], tail, larger);
      rows.curvatures[i] = tail * larger * larger;
    }
  }

  /** The last factor is 1 for a negative margin, and else the tail, without a branch. */
  private static double slope(double y, double eta, double tail, double larger) {
    return -y * larger * Math.max(tail, Math.min(1, -y * eta * Double.MAX_VALUE));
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
  public Link link() {
    return Link.LOGIT;
  }

  @Override
  public boolean hasTail() {
    return true;
  }
}
