package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Columns;

/** Decides which Hessian a Newton method asks for, and when. */
final class Hessians {
  private final Shape shape;
  private final Budget budget;

  /** Whether the method began so near the solution that no Hessian should be rough. */
  private final boolean warm;

  private boolean sampling;

  /** The working set of the last step that took products. */
  private int[] multiplied = {};

  Hessians(Shape shape, Budget budget, boolean warm) {
    this.warm = warm;
    this.shape = shape;
    this.budget = budget;
    this.sampling = budget.samples();
  }

  int[] workingSet(CoefficientPenalty penalty, double[] x, double[] gradient) {
    return new WorkingSet(penalty, shape, budget).choose(x, gradient);
  }

  /** Before any gradient is known. */
  HessianRequest first(CoefficientPenalty penalty, double[] x) {
    int[] variables =
        isSmall(x) ? Columns.all(x.length).indices() : workingSet(penalty, x, new double[x.length]);
    HessianRequest rough = request(variables, shape.terms(), true);
    return warm && !rough.isNone() && !rough.fine()
        ? HessianRequest.fine(variables, shape.terms())
        : rough;
  }

  /** A Hessian on all variables needs no guess at who enters. */
  private boolean isSmall(double[] x) {
    return x.length <= Math.min(budget.cheapHessian(), budget.largestHessian());
  }

  /** None if the variables are too many. The terms are those with curvature. */
  HessianRequest request(int[] variables, double terms, boolean rough) {
    if (variables.length > budget.largestHessian()) {
      return HessianRequest.NONE;
    }
    return rough && sampling
        ? HessianRequest.sample(variables, terms)
        : new HessianRequest(variables, 1);
  }

  /**
   * A constant Hessian serves for good if it is exact, and for two steps if it has all variables.
   *
   * @param far whether the step gains so much that a sampled Hessian is as good as any
   * @param fall the share of the residual that the last step left; NaN if that step was cut short
   */
  boolean wearsOut(Curvature known, int variables, boolean far, double fall) {
    if (shape.quadratic()) {
      return known.sampled() && !(far && known.fresh() && known.variables().length == variables);
    }
    return shape.augmented() || far || known.sampled() || Double.isNaN(fall) || known.isWorn(fall);
  }

  /** Far from the optimum, a sample on all variables, if that is cheap. */
  HessianRequest whole(double[] x, double terms, boolean far) {
    HessianRequest whole =
        !isRough(far) || shape.augmented() || !isSmall(x)
            ? HessianRequest.NONE
            : request(Columns.all(x.length).indices(), terms, true);
    return whole.stride() > 1 ? whole : HessianRequest.NONE;
  }

  private boolean isRough(boolean far) {
    return far && !shape.quadratic() && !warm;
  }

  /**
   * Rough ones are followed by one fine sample, and a fine one that the point has left behind by a
   * finer. If that wears out too, all terms are needed.
   *
   * @param passing whether multipliers will soon change the term
   */
  HessianRequest after(
      Curvature known, int[] variables, double terms, boolean far, boolean passing) {
    HessianRequest next = request(variables, terms, isRough(far) || passing);
    if (!next.fine() || !sampling || shape.quadratic() || shape.augmented()) {
      return next;
    }
    return warm && far
        ? HessianRequest.finer(variables, terms)
        : known.sampled() ? HessianRequest.fine(variables, terms) : next;
  }

  /** A step has failed, which on a smooth term is the fault of a sample. */
  void distrustSamples() {
    sampling &= shape.augmented();
  }

  /** The working set for a step that takes products. */
  int[] forProducts(int[] chosen, double[] x, double[] steepest) {
    multiplied = WorkingSet.stays(multiplied, chosen, x, steepest) ? multiplied : chosen;
    return multiplied;
  }
}
