package io.proxark.internal.loop;

import io.proxark.control.Status;
import org.jspecify.annotations.Nullable;

/**
 * How far a solution is from optimal, relatively and for the user's own problem.
 *
 * @param verdict set where there is proof that no optimum exists, or that the run has failed
 */
public record Certificate(
    double objective,
    double gap,
    double primalResidual,
    double dualResidual,
    @Nullable Status verdict) {
  public Certificate(double objective, double gap, double primalResidual, double dualResidual) {
    this(objective, gap, primalResidual, dualResidual, null);
  }

  /** The largest of the three measures; ∞ unless they and the objective are all numbers. */
  public double error() {
    double worst = Math.max(gap, Math.max(primalResidual, dualResidual));
    return Double.isFinite(objective) && !Double.isNaN(worst) ? worst : Double.POSITIVE_INFINITY;
  }

  /** With a gap and a dual residual of that much, or more. */
  public Certificate atLeast(double error) {
    return new Certificate(
        objective, Math.max(gap, error), primalResidual, Math.max(dualResidual, error));
  }

  public Certificate withVerdict(Status status) {
    return new Certificate(objective, gap, primalResidual, dualResidual, status);
  }
}
