package io.proxark.internal.rows;

import java.io.Serializable;

/** The loss of one row as Newton's method sees it: differentiable, with one or more predictors. */
public interface RowLoss extends Serializable {
  /** The number of predictors η of a row. */
  default int outputs() {
    return 1;
  }

  /** Whether rows carry multipliers. */
  default boolean isAugmented() {
    return false;
  }

  void evaluate(double y, double[] eta, double multiplier, Terms terms);

  /** ℓ*(t·slope). */
  double conjugate(double y, double[] slope, double t);

  /**
   * The same for a t just below 1, or a close upper bound that the evaluated terms give cheaply.
   */
  default double conjugateNear(double y, double[] eta, Terms terms, double t) {
    return conjugate(y, terms.slope, t);
  }

  /** What {@link #evaluate} fills in. */
  final class Terms {
    /** The user's loss. */
    public double value;

    /** The differentiable function that stands in for it. */
    public double smoothed;

    /** ℓ*(slope). */
    public double conjugate;

    public final double[] slope;

    /** The Hessian is diag(curvature), less curvature·curvatureᵀ if there are several outputs. */
    public final double[] curvature;

    public Terms(int outputs) {
      slope = new double[outputs];
      curvature = new double[outputs];
    }
  }
}
