package io.proxark.internal.objective;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.newton.Point;

/**
 * A search for θ: what is estimated outside the convex solve. At each trial the model is fitted,
 * and the search then takes one step.
 */
public interface Estimation {
  /** The objective that is to be fitted next. */
  Objective trial();

  /** Before the first fit, which will start at x. */
  default void begin(double[] x, CoefficientPenalty penalty) {}

  /** The trial's θ, as {@link #resume} takes it. */
  double[] state();

  void resume(double[] state);

  /**
   * Takes a step from the trial's minimizer, and returns its relative length.
   *
   * @param penalty the trial's
   */
  double advance(Point point, CoefficientPenalty penalty);

  /** The θ that would be the result if the search ended now. */
  double[] found();

  /** The objective at such a result. */
  Objective at(double[] found);

  /** The last minimizer, in the variables of the next trial. */
  default double[] carried(double[] x) {
    return x;
  }

  /** What is estimated, for the lines of progress. */
  String subject();
}
