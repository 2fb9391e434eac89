package io.proxark.internal.linear;

import io.proxark.internal.loop.Iteration;
import io.proxark.internal.penalty.CoefficientPenalty;

/** One way to fit a design, on one set of rows, for a series of penalties with warm starts. */
interface Route {
  /** The iteration for the next penalty. Its solutions are the standardized variables. */
  Iteration<double[]> toward(CoefficientPenalty penalty);

  /** Takes a solution from a checkpoint as its last one. */
  void startFrom(double[] solution);
}
