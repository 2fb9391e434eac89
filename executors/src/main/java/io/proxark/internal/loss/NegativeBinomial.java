package io.proxark.internal.loss;

import io.proxark.internal.check.Checks;
import io.proxark.internal.terms.Terms;

/** (y + θ)·log(1 + exp(η)/θ) − yη, for a count y ≥ 0. The parameter is θ. */
public record NegativeBinomial(double parameter) implements LogLink {
  public NegativeBinomial {
    Checks.positive("the negative binomial's theta", parameter);
  }

  /** From here on, the series of the digamma function has all digits. */
  private static final double ASYMPTOTIC = 20;

  /** Adds the weight times the first two derivatives of the log-likelihood in log θ. */
  public void addSlopesInTheta(double y, double eta, double weight, double[] sums) {
    double theta = parameter;
    double mean = Math.exp(eta);
    double first = (mean - y) / (mean + theta) - Math.log1p(mean / theta);
    double second = (mean * mean + theta * y) / (theta * (mean + theta) * (mean + theta));
    // ψ(θ + y) − ψ(θ) and its derivative, by differences that lose no digits as θ grows.
    double low = theta;
    for (; y > 0 && low < ASYMPTOTIC; low++) {
      double step = y / (low * (low + y));
      first += step;
      second -= step * (1 / low + 1 / (low + y));
    }
    double a = 1 / low;
    double b = 1 / (low + y);
    double gap = y * a * b;
    first +=
        Math.log1p(y * a) + gap / 2 + gap * (a + b) / 12 - (a * a * a * a - b * b * b * b) / 120;
    second -= gap + gap * (a + b) / 2 + (a * a * a - b * b * b) / 6;
    sums[0] += weight * theta * first;
    sums[1] += weight * theta * (first + theta * second);
  }

  /** It is a logistic loss in η − log θ, with y successes and θ failures. */
  @Override
  public void evaluate(double y, double[] eta, double multiplier, Terms terms) {
    double theta = parameter;
    double logTheta = Math.log(theta);
    double odds = eta[0] - logTheta;
    double soft = Math.log1p(Math.exp(-Math.abs(odds)));
    double ofFailure = soft + Math.max(odds, 0);
    double ofSuccess = soft + Math.max(-odds, 0);
    double failure = Math.exp(-ofFailure);
    double success = Math.exp(-ofSuccess);
    double excess =
        y > 0
            ? y * LogLink.aboveTangent(Math.log1p(theta / y) - ofSuccess)
                + theta * LogLink.aboveTangent(Math.log1p(y / theta) - ofFailure)
            : theta * ofFailure;
    terms.set(
        theta * ofFailure + y * (ofSuccess - logTheta),
        excess,
        theta * success - y * failure,
        (y + theta) * success * failure);
  }

  @Override
  public double logLikelihood(double y, double eta, double weight, Deviance fit) {
    double ways =
        LogLink.logGamma(y + parameter) - LogLink.logGamma(parameter) - LogLink.logGamma(y + 1);
    return weight * (ways - y * Math.log(parameter) - value(y, eta));
  }
}
