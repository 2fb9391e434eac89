package io.proxark.internal.loss;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.data.Labels;
import io.proxark.internal.data.Response;
import io.proxark.internal.data.Summary;
import io.proxark.internal.stored.Link;
import io.proxark.internal.terms.Terms;

/**
 * log(1 + exp(η)) − yη, for a share y from 0 to 1. The parameter is 1 if a row's weight is its
 * number of trials, without which the likelihood's constant is not known.
 */
public record Binomial(double parameter) implements Likelihood {
  /** Products of a share and its trials are whole but for this share. */
  private static final double ROUNDING = 1e-6;

  @Override
  public void evaluate(double y, double[] eta, double multiplier, Terms terms) {
    double soft = Math.log1p(Math.exp(-Math.abs(eta[0])));
    double ofFailure = soft + Math.max(eta[0], 0);
    double ofSuccess = soft + Math.max(-eta[0], 0);
    double failure = Math.exp(-ofFailure);
    double success = Math.exp(-ofSuccess);
    double value = y * ofSuccess + (1 - y) * ofFailure;
    double excess =
        y == 0 || y == 1
            ? value
            : y * LogLink.aboveTangent(-Math.log(y) - ofSuccess)
                + (1 - y) * LogLink.aboveTangent(-Math.log1p(-y) - ofFailure);
    terms.set(value, excess, (1 - y) * success - y * failure, success * failure);
  }

  /** Whether all labels can be shares. */
  public static boolean admits(Labels labels) {
    return labels.least() >= 0 && labels.greatest() <= 1;
  }

  @Override
  public Response response(Summary data, boolean intercept) {
    data.requireNumericLabels("binomial");
    require(
        admits(data.labels()),
        "a share must lie between 0 and 1. For counts, write cbind(successes, failures) ~");
    require(
        data.labels().greatest() > 0 && data.labels().least() < 1,
        "every trial has the same outcome, so there is no finite optimum");
    return new Response(new double[0], false, 0);
  }

  @Override
  public Link link() {
    return Link.LOGIT;
  }

  @Override
  public double firstIntercept(Summary data, int output) {
    double share = data.response().means()[2];
    return Math.log(share / (1 - share)) - data.response().means()[1];
  }

  @Override
  public double curvature(Summary data) {
    return data.response().means()[2] * (1 - data.response().means()[2]);
  }

  @Override
  public double logLikelihood(double y, double eta, double weight, Deviance fit) {
    double successes = Math.rint(weight * y);
    if (parameter == 0 || Math.abs(weight * y - successes) > ROUNDING * weight) {
      return Double.NaN;
    }
    double ways =
        LogLink.logGamma(weight + 1)
            - LogLink.logGamma(successes + 1)
            - LogLink.logGamma(weight - successes + 1);
    return ways - weight * value(y, eta);
  }

  @Override
  public boolean showsOverdispersion() {
    return true;
  }

  @Override
  public int tail(double y) {
    return y == 0 ? -1 : y == 1 ? 1 : 0;
  }

  @Override
  public boolean hasTail() {
    return true;
  }
}
