package io.proxark.internal.loop;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.method.Method;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Square;
import io.proxark.internal.splitting.Vec;
import java.util.List;
import java.util.function.DoubleSupplier;

/**
 * Adapts the penalty, so that the primal and the dual part of the iterate's recent movement weigh
 * the same in the method's norm. It acts a bounded number of times, so convergence proofs hold.
 */
final class Balancer {
  private static final int MOST_CHANGES = 500;
  private static final double LARGEST_STEP = 10;
  private static final double WIDEST_RANGE = 1e10;

  private Iterate mark;
  private double total;
  private int changes;

  Balancer(Iterate start, double total) {
    this.mark = start;
    this.total = total;
  }

  /** The product of all factors so far. */
  double total() {
    return total;
  }

  /**
   * The factor for the penalty, from the movement since the last call. It takes one round.
   *
   * @param threshold changes by less than this factor are not worth their cost
   */
  double factor(Method method, Iterate w, double threshold) {
    Iterate move = w.minus(mark);
    mark = w;
    List<Square> primal = method.norm(move.withMultiplier(Vec.ZERO));
    List<Square> dual = method.norm(move.minus(move.withMultiplier(Vec.ZERO)));
    DoubleSupplier primalSquares = Square.inner(primal, primal);
    DoubleSupplier dualSquares = Square.inner(dual, dual);
    // The primal part grows with the penalty and the dual part falls; go half way, on a log scale.
    double factor =
        Math.pow(dualSquares.getAsDouble() / Math.max(0, primalSquares.getAsDouble()), 0.25);
    factor =
        Vectors.clamp(
                total * Vectors.clamp(factor, 1 / LARGEST_STEP, LARGEST_STEP),
                1 / WIDEST_RANGE,
                WIDEST_RANGE)
            / total;
    if (changes == MOST_CHANGES || !(factor > threshold || factor < 1 / threshold)) {
      return 1;
    }
    changes++;
    total *= factor;
    return factor;
  }

  List<Vec> retained() {
    return mark.vectors();
  }
}
