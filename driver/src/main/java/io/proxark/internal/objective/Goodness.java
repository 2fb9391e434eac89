package io.proxark.internal.objective;

/**
 * The figures by which fits are compared. One that a model lacks is NaN.
 *
 * @param parameters how many were fitted, with any that are no coefficients
 * @param freedom the rows less the coefficients
 */
public record Goodness(
    double deviance, double dispersion, double logLikelihood, double parameters, double freedom) {
  /** Of a fit with a penalty or a limit, whose coefficients do not count as whole parameters. */
  public Goodness ofRestrained() {
    return new Goodness(deviance, Double.NaN, logLikelihood, Double.NaN, Double.NaN);
  }

  public double aic() {
    return 2 * (parameters - logLikelihood);
  }
}
