package io.proxark.internal.share;

import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.NewtonAlm;
import io.proxark.internal.newton.Point;
import io.proxark.internal.round.Memory;

/** One block's smooth term f_i of the shared variables. */
public interface Share {
  /**
   * f_i at a point.
   *
   * @param sums what the driver's certificate needs; those of all blocks add up
   * @param point with the Hessian, if it was asked for
   */
  record Look(double[] sums, Point point) {}

  Look look(double[] z, HessianRequest request, Memory memory);

  /** For Newton steps on the block's subproblem. */
  NewtonAlm.Problem problem(Memory memory);
}
