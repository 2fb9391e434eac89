package io.proxark.internal.stored;

import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;

/** What a model's predictors η stand for. */
public enum Link {
  IDENTITY,
  /** The logarithm of the mean. */
  LOG,
  /** The logarithm of the hazard, relative to a baseline. */
  HAZARD,
  /** The logarithm of the scale of Weibull times. */
  LIFETIME,
  /** The log odds of the second of two classes. */
  LOGIT,
  /** The logarithm of each class's probability, but for a constant. */
  SOFTMAX,
  /** Above 0 for the second of two classes. */
  MARGIN;

  /** Up to version 2, model.json names only its loss. */
  static Link ofLoss(String loss) {
    return switch (loss) {
      case "squared", "huber", "quantile" -> IDENTITY;
      case "poisson", "gamma", "tweedie", "negative-binomial" -> LOG;
      case "cox" -> HAZARD;
      case "logistic" -> LOGIT;
      case "multinomial" -> SOFTMAX;
      case "hinge", "squared-hinge" -> MARGIN;
      default -> throw Checks.invalid("there is no loss {}", Names.quote(loss));
    };
  }

  public boolean classifies() {
    return hasProbabilities() || this == MARGIN;
  }

  public boolean hasProbabilities() {
    return this == LOGIT || this == SOFTMAX;
  }

  public boolean hasSurvival() {
    return this == HAZARD || this == LIFETIME;
  }

  /** The expected response, or of two classes the probability of the second. */
  public double mean(double eta) {
    return switch (this) {
      case LOG, HAZARD, LIFETIME -> Math.exp(eta);
      case LOGIT -> 1 / (1 + Math.exp(-eta));
      default -> eta;
    };
  }

  /** What the exponential of a coefficient is called; empty where it means nothing. */
  public String ratio() {
    return switch (this) {
      case LOG -> "relativity";
      case HAZARD -> "hazard ratio";
      case LIFETIME -> "time ratio";
      case LOGIT -> "odds ratio";
      default -> "";
    };
  }

  /** The class of the highest score, from one predictor or one for each class. */
  public static int classOf(double[] eta) {
    int best = eta.length == 1 && eta[0] > 0 ? 1 : 0;
    for (int c = 1; c < eta.length; c++) {
      best = eta[c] > eta[best] ? c : best;
    }
    return best;
  }

  /** Those of all classes, from the same. */
  public static double[] probabilities(double[] eta) {
    double[] shares = eta.length == 1 ? new double[] {0, eta[0]} : eta.clone();
    double top = shares[classOf(eta)];
    double sum = 0;
    for (int c = 0; c < shares.length; c++) {
      shares[c] = Math.exp(shares[c] - top);
      sum += shares[c];
    }
    for (int c = 0; c < shares.length; c++) {
      shares[c] /= sum;
    }
    return shares;
  }
}
