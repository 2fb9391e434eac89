package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Lowers cᵀd + ½dᵀHd + g(x + d) by steps in one variable, or one group, after another. Where
 * columns are nearly dependent it finds the signs of the answer far sooner than gradient steps do.
 */
final class CoordinateDescent {

  /** The other sweeps pass over the variables that rest on a kink or a bound. */
  private static final int FULL_SWEEP_EVERY = 10;

  /**
   * A sweep takes stretches of neighbours in a random order. Single variables would each wait for
   * memory.
   */
  private static final int LONGEST_STRETCH = 64;

  private static final int FEWEST_STRETCHES = 256;

  private final double[] x;
  private final double[] slopes;
  private final Sweep hessian;
  private final double[] diagonal;
  private final CoefficientPenalty penalty;

  /** For each group, the curvature along its last move, as a multiple of the diagonal. */
  private final double[] spectral;

  CoordinateDescent(
      double[] start,
      double[] slopes,
      Sweep hessian,
      double[] diagonal,
      CoefficientPenalty penalty) {
    this.x = start.clone();
    this.slopes = slopes;
    this.hessian = hessian;
    this.diagonal = diagonal;
    this.penalty = penalty;
    this.spectral = Vectors.filled(penalty.groups().length, 1);
  }

  /**
   * x + d, once a sweep meets an optimality residual below the target. The sweeps end after so
   * many, or once they have visited as many variables as so many whole ones.
   */
  double[] descend(double target, int mostSweeps, int mostWholeSweeps) {
    int[] all =
        Vectors.where(x.length, j -> penalty.groupOf()[j] < 0 || penalty.companions(j)[0] == j);
    int[] order = all;
    long visits = (long) mostWholeSweeps * all.length;
    SplittableRandom random = new SplittableRandom(0);
    for (int sweep = 1; sweep <= mostSweeps && visits > 0; sweep++) {
      visits -= order.length;
      double squares = 0;
      int stretch =
          (int) Vectors.clamp((double) order.length / FEWEST_STRETCHES, 1, LONGEST_STRETCH);
      // In a fixed order, variables that share a strong factor undo each other's steps.
      for (int first : Vectors.shuffled((order.length + stretch - 1) / stretch, random)) {
        for (int k = first * stretch; k < Math.min(order.length, (first + 1) * stretch); k++) {
          int j = order[k];
          squares += penalty.groupOf()[j] < 0 ? moveAlone(j) : moveGroup(penalty.groupOf()[j]);
        }
      }
      boolean settled = squares <= target * target / 4;
      if (settled && order.length == all.length) {
        break;
      }
      order =
          settled || sweep % FULL_SWEEP_EVERY == 0
              ? all
              : order.length == all.length
                  ? Arrays.stream(all).filter(this::isActive).toArray()
                  : order;
    }
    return x;
  }

  private boolean isActive(int j) {
    return penalty.groupOf()[j] < 0
        ? x[j] > penalty.lower()[j]
            && x[j] < penalty.upper()[j]
            && (x[j] != 0 || penalty.l1()[j] == 0)
        : penalty.norm(penalty.companions(j), x) > 0;
  }

  private double slope(int j) {
    return slopes[j] + hessian.slope().applyAsDouble(j);
  }

  /** Returns the square of the residual that the move removed. */
  private double moveAlone(int j) {
    double next = penalty.proxAlone(j, diagonal[j], x[j] - slope(j) / diagonal[j]);
    double step = next - x[j];
    if (step != 0) {
      hessian.mover().move(j, step);
      x[j] = next;
    }
    return diagonal[j] * step * diagonal[j] * step;
  }

  /** A proximal gradient step. It descends unless it meets twice the curvature that it assumed. */
  private double moveGroup(int g) {
    int[] group = penalty.groups()[g];
    double[] h = Vectors.times(spectral[g], Vectors.select(diagonal, group));
    double[] from = Vectors.select(x, group);
    double[] before = Vectors.of(group.length, k -> slope(group[k]));
    double[] to = penalty.proxTogether(group, h, Vectors.minus(from, Vectors.over(before, h)));
    double[] move = Vectors.minus(to, from);
    double[] removed = Vectors.times(h, move);
    if (Vectors.dot(move, removed) > 0) {
      moveTo(group, to);
      double[] after = Vectors.of(group.length, k -> slope(group[k]));
      double excess = Vectors.dot(move, Vectors.minus(after, before)) / Vectors.dot(move, removed);
      spectral[g] = Vectors.clamp(excess * spectral[g], 1, group.length);
      if (excess > 2) {
        moveTo(group, from);
      }
    }
    return Vectors.dot(removed, removed);
  }

  private void moveTo(int[] group, double[] values) {
    for (int k = 0; k < group.length; k++) {
      hessian.mover().move(group[k], values[k] - x[group[k]]);
      x[group[k]] = values[k];
    }
  }
}
