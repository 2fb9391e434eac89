package io.proxark.internal.solve;

import io.proxark.control.Status;
import io.proxark.internal.interior.Errors;
import io.proxark.internal.interior.Found;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Iteration;

/** A method at work on packs of programs. */
interface PackRun extends Iteration<Found> {
  /** Whether rounding ended the run. */
  boolean stalled();

  /** For a run without costs: by how much it breaks each limit, over the size of that sum. */
  double[] breaches(Found found);

  static Certificate certificate(Errors.Standing best, Errors.Standing present, double sign) {
    return new Certificate(
        sign * best.objective(),
        best.gap(),
        best.primal(),
        best.dual(),
        present.infeasible() ? Status.INFEASIBLE : present.unbounded() ? Status.UNBOUNDED : null);
  }
}
