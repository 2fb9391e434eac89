package io.proxark.internal.loss;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.terms.Terms;
import java.io.Serializable;

/** A loss that is minus the log-likelihood of a generalized linear model, but for constants. */
public interface Likelihood extends SmoothLoss {
  /** The deviance of a fit, with the number of its rows and their total weight. */
  record Deviance(double value, double rows, double weight) implements Serializable {}

  /** The curvature on average over the labels that η predicts. It is linear in the label. */
  default double information(double eta) {
    Terms terms = new Terms(1);
    evaluate(mean(eta), new double[] {eta}, 0, terms);
    return terms.curvature[0];
  }

  /** The squared residual over its variance, for a row with this slope. */
  default double pearson(double eta, double slope) {
    return Vectors.ratio(slope * slope, information(eta));
  }

  /**
   * A row's part as R's {@code glm} counts it, but for its weight times the {@link #normalizer}.
   * NaN if there is no formula.
   */
  double logLikelihood(double y, double eta, double weight, Deviance fit);

  /** The part of the log-density that all rows share. */
  default double normalizer(Deviance fit) {
    return 0;
  }
}
