package io.proxark.internal.loss;

import io.proxark.internal.terms.Terms;

/** y·exp(−η) + η, for an amount y > 0. */
public record Gamma() implements LogLink {
  @Override
  public void evaluate(double y, double[] eta, double multiplier, Terms terms) {
    double logRatio = Logarithms.ofLabel(y) - eta[0];
    fill(eta[0], logRatio, Exponential.of(logRatio), terms);
  }

  @Override
  public void evaluate(Batch rows) {
    double[] logRatios = rows.excesses;
    double[] ratios = rows.curvatures;
    double[] logs = rows.logs();
    for (int i = 0; i < rows.count; i++) {
      logRatios[i] = logs[i] - rows.eta[i];
    }
    for (int i = 0; i < rows.count; i++) {
      ratios[i] = Exponential.of(logRatios[i]);
    }
    Terms terms = new Terms(1);
    for (int i = 0; i < rows.count; i++) {
      fill(rows.eta[i], logRatios[i], ratios[i], terms);
      rows.set(i, terms);
    }
  }

  private static void fill(double eta, double logRatio, double ratio, Terms terms) {
    double excess =
        Math.abs(logRatio) < SERIES_LIMIT ? LogLink.aboveTangent(logRatio) : ratio - 1 - logRatio;
    terms.set(ratio + eta, excess, 1 - ratio, ratio);
  }

  @Override
  public double information(double eta) {
    return 1;
  }

  @Override
  public boolean hasDispersion() {
    return true;
  }

  @Override
  public double logLikelihood(double y, double eta, double weight, Deviance fit) {
    double shape = fit.weight() / fit.value();
    return weight * ((shape - 1) * Math.log(y) - shape * (y * Exponential.of(-eta) + eta));
  }

  @Override
  public double normalizer(Deviance fit) {
    double shape = fit.weight() / fit.value();
    return shape * Math.log(shape) - LogLink.logGamma(shape);
  }

  @Override
  public boolean hasTail() {
    return false;
  }
}
