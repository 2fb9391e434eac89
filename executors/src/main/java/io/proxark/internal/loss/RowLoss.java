package io.proxark.internal.loss;

import java.io.Serializable;

/** The loss of one row as Newton's method sees it: differentiable, with one or more predictors. */
public interface RowLoss extends Serializable {
  /** The number of predictors η of a row. */
  default int outputs() {
    return 1;
  }

  /** Only an augmented loss reads the row's multiplier. */
  void evaluate(double y, double[] eta, double multiplier, Terms terms);

  /** The same for many rows. A loss may do that more quickly, but must give the same numbers. */
  default void evaluate(Batch rows) {
    rows.evaluateEach(this);
  }

  /** The same where only the slopes are wanted. */
  default void evaluateSlopes(Batch rows) {
    evaluate(rows);
  }

  /** Whether every multiple of η less the offset would lower the loss, without end. */
  default boolean recedes(double y, double[] eta, double offset) {
    return false;
  }

  /** What {@link #evaluate} fills in, for the slope θ. */
  final class Terms {
    /** The user's loss. */
    public double value;

    /** The value less the least that this label allows, computed without that subtraction. */
    public double excess;

    /** ℓ(η) + ℓ*(θ) − θη, which is 0 unless the loss is augmented. */
    public double slack;

    /** What the augmented Lagrangian would gain if the multiplier became θ. */
    public double gain;

    public final double[] slope;

    /** The Hessian is diag(curvature), less curvature·curvatureᵀ if there are several outputs. */
    public final double[] curvature;

    public Terms(int outputs) {
      slope = new double[outputs];
      curvature = new double[outputs];
    }

    void set(double loss, double aboveLeast, double first, double second) {
      value = loss;
      excess = aboveLeast;
      slope[0] = first;
      curvature[0] = second;
    }
  }
}
