package io.proxark.internal.objective;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.NegativeBinomial;
import io.proxark.internal.model.Design;
import io.proxark.internal.newton.Point;
import io.proxark.internal.rows.Residuals;

/**
 * Estimates the negative binomial's θ by maximum likelihood, with Newton's steps in log θ. It is
 * orthogonal to the coefficients, so that their turns converge quickly.
 */
final class Overdispersion implements Estimation {
  private static final double LONGEST_STEP = 2;

  /** At this many times the mean count, θ adds a millionth to Poisson's variance. */
  private static final double GREATEST = 1e6;

  private final RowSum objective;
  private double theta;

  Overdispersion(RowSum objective) {
    this.objective = objective;
    this.theta = objective.family().parameter();
  }

  static double greatest(Design design) {
    return GREATEST * Math.max(1, design.data().summary().response().means()[2]);
  }

  /** The next θ, from the first two derivatives of a log-likelihood in log θ. */
  static double step(double theta, double[] slopes, Design design) {
    double step = slopes[1] < 0 ? -slopes[0] / slopes[1] : Math.signum(slopes[0]) * LONGEST_STEP;
    return Math.min(
        greatest(design), theta * Math.exp(Vectors.clamp(step, -LONGEST_STEP, LONGEST_STEP)));
  }

  /** Those derivatives, with the predictors held, in one round. */
  static double[] slopes(RowSum objective, double[] x) {
    Residuals residuals = objective.residuals(x);
    NegativeBinomial loss = (NegativeBinomial) objective.family();
    return objective.ground.sum(
        "slope in theta",
        (block, memory) -> {
          double[] sums = new double[2];
          residuals.forEach(
              block,
              memory,
              (row, weight, y, eta, terms) -> loss.addSlopesInTheta(y, eta, weight, sums));
          return sums;
        });
  }

  @Override
  public RowSum trial() {
    return at(state());
  }

  @Override
  public double[] state() {
    return new double[] {theta};
  }

  @Override
  public void resume(double[] state) {
    theta = state[0];
  }

  @Override
  public double advance(Point point, CoefficientPenalty penalty) {
    double before = theta;
    theta = step(theta, slopes(trial(), point.x()), objective.design);
    return Math.abs(Math.log(theta / before));
  }

  @Override
  public double[] found() {
    return state();
  }

  @Override
  public RowSum at(double[] found) {
    return objective.with(new NegativeBinomial(found[0]));
  }

  @Override
  public String subject() {
    return "theta";
  }
}
