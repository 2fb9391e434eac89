package io.proxark.internal.penalty;

import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Vectors;

/**
 * Lowers cᵀd + ½dᵀHd + g(x + d) by exact steps in one variable after another. Where columns are
 * nearly dependent it finds the signs of the answer far sooner than gradient steps do.
 */
final class CoordinateDescent {
  private static final int MOST_SWEEPS = 200;

  /** The other sweeps pass over the variables that rest at zero. */
  private static final int FULL_SWEEP_EVERY = 10;

  private CoordinateDescent() {}

  /** x + d, once a sweep meets an optimality residual below the target. There are no groups. */
  static double[] from(
      double[] x,
      double[] slopes,
      Sweep hessian,
      double[] diagonal,
      CoefficientPenalty penalty,
      double target) {
    double[] moved = x.clone();
    int[] all = Columns.all(x.length).indices();
    int[] order = all;
    for (int sweep = 1; sweep <= MOST_SWEEPS; sweep++) {
      double squares = 0;
      for (int j : order) {

        double slope = slopes[j] + hessian.slope(j);
        double next = penalty.proxAlone(j, diagonal[j], moved[j] - slope / diagonal[j]);
        double step = next - moved[j];
        if (step != 0) {
          hessian.move(j, step);
          moved[j] = next;
          squares += diagonal[j] * step * diagonal[j] * step;
        }
      }
      boolean settled = squares <= target * target / 4;
      if (settled && order.length == all.length) {
        break;
      }
      order =
          settled || sweep % FULL_SWEEP_EVERY == 0
              ? all
              : order.length == all.length ? Vectors.support(moved) : order;
    }
    return moved;
  }
}
