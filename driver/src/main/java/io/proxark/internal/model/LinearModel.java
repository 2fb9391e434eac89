package io.proxark.internal.model;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Family;
import io.proxark.internal.loss.Multinomial;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * A fitted model in the user's units.
 *
 * @param classes their names in order; empty for regression. Of two, the second is the positive
 *     one.
 * @param coefficients by output and feature. There is one output, or one for each class.
 */
public record LinearModel(
    Family loss,
    Features features,
    List<String> classes,
    double[][] coefficients,
    double[] intercepts)
    implements Serializable {

  public int outputs() {
    return intercepts.length;
  }

  public LinearModel with(double[][] others) {
    return new LinearModel(loss, features, classes, others, intercepts);
  }

  /** What it takes to read predictors η, in a size that can travel with a round. */
  public LinearModel withoutFeatures() {
    return new LinearModel(
        loss, new Features(0, 0, null), classes, new double[outputs()][0], intercepts);
  }

  /** The number of coefficients that are not zero. */
  public long nonzeros() {
    return Arrays.stream(coefficients).mapToLong(Vectors::nonzeros).sum();
  }

  /** A score for each class, from the predictors η. */
  public double[] scores(double[] eta) {
    return outputs() == 1 ? new double[] {-eta[0], eta[0]} : eta;
  }

  /** The probability of each class, from its {@link #scores}. */
  public double[] probabilities(double[] scores) {
    double[] probabilities = new double[scores.length];
    Multinomial.softmax(outputs() == 1 ? new double[] {0, scores[1]} : scores, probabilities);
    return probabilities;
  }

  /** The expected response, or the index of the class, from the predictors η. */
  public double predict(double[] eta) {
    if (classes.isEmpty()) {
      return loss.mean(eta[0]);
    }
    double[] scores = scores(eta);
    int best = 0;
    for (int c = 1; c < scores.length; c++) {
      best = scores[c] > scores[best] ? c : best;
    }
    return best;
  }
}
