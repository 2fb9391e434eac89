package io.proxark.internal.function;

import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Bounds the conjugate g*(t·u) for a duality gap, where u is nearly a subgradient of g at x.
 *
 * <p>It splits u = a∘q + n + r. A norm's conjugate is 0 as long as ‖t·q‖ ≤ 1 in each group. The
 * ridge and the bounds take n at a finite price. What is left, r, belongs to variables with no
 * penalty: no scaling removes it, so it is reported as a residual.
 *
 * <p>A chain first takes its forces z out of u. Its conjugate is 0 as long as t·|z| ≤ w.
 */
public final class PenaltyDual {
  private final CoefficientPenalty penalty;
  private final double[] absorbed;
  private final double[] residual;
  private double largestScale = 1;

  /** The entries of u are known to within that rounding. */
  public static PenaltyDual of(
      CoefficientPenalty penalty, double[] x, double[] u, double rounding) {
    Chain chain = penalty.chain();
    if (chain.isEmpty()) {
      return new PenaltyDual(penalty, x, u, rounding);
    }
    CoefficientPenalty own = penalty.with(Chain.NONE);
    double[] forces = penalty.forces(x, Vectors.times(-1, u));
    drain(
        penalty,
        new PenaltyDual(own, x, chain.pulled(u, Vectors.times(-1, forces)), rounding).residual,
        forces);
    PenaltyDual dual =
        new PenaltyDual(own, x, chain.pulled(u, Vectors.times(-1, forces)), rounding);
    for (int j = 0; j < forces.length; j++) {
      if (Math.abs(forces[j]) * dual.largestScale > chain.weights()[j]) {
        dual.largestScale = chain.weights()[j] / Math.abs(forces[j]);
      }
    }
    return dual;
  }

  /** Changes the forces so that each chain's residual flows to the member that feels it least. */
  private static void drain(CoefficientPenalty penalty, double[] residual, double[] forces) {
    double[] units = penalty.chain().units();
    Comparator<Integer> firmness =
        Comparator.<Integer>comparingDouble(j -> (penalty.l1()[j] + penalty.l2()[j]) * units[j])
            .thenComparingDouble(j -> units[j]);
    for (int first = 0; first < forces.length; first++) {
      int last = penalty.chain().end(first);
      int sink = IntStream.rangeClosed(first, last).boxed().max(firmness).orElseThrow();
      double flow = 0;
      for (int j = first; j < sink; j++) {
        flow += residual[j] * units[j];
        forces[j] -= flow;
      }
      flow = 0;
      for (int j = last; j > sink; j--) {
        flow += residual[j] * units[j];
        forces[j - 1] += flow;
      }
      first = last;
    }
  }

  private PenaltyDual(CoefficientPenalty penalty, double[] x, double[] u, double rounding) {
    this.penalty = penalty;
    this.absorbed = new double[x.length];
    this.residual = new double[x.length];
    // Only a group needs them all at once.
    double[] q = penalty.groups().length > 0 ? penalty.gradient(x) : new double[0];
    for (int j = 0; j < x.length; j++) {
      double l1 = penalty.l1()[j];
      double l2 = penalty.l2()[j];
      if (l1 == 0 && l2 > 0) {
        absorbed[j] = u[j];
        continue;
      }
      double excess = u[j] - (q.length > 0 ? q[j] : penalty.slopeAlone(j, x[j]));
      absorbed[j] = l2 * x[j] + excess + penalty.unblocked(j, x[j], -excess);
      if (l1 == 0) {
        residual[j] = u[j] - absorbed[j];
      } else {
        double share = (u[j] - absorbed[j]) / l1;
        // A variable alone is settled like a group, below.
        if (penalty.alone(j) == 0) {
          q[j] = share;
        } else if (l2 > 0) {
          absorbed[j] = u[j] - l1 * (x[j] != 0 ? Math.signum(x[j]) : Vectors.clamp(share, -1, 1));
        } else if (Math.abs(share) > 1) {
          limit(j, share, Math.abs(share), rounding);
        }
      }
    }
    for (int[] group : penalty.groups()) {
      settle(group, x, u, q, rounding);
    }
  }

  /** Beside a huge slope, rounding alone can exceed a small a_j. That excess is a residual. */
  private void limit(int j, double q, double length, double rounding) {
    double excess = penalty.l1()[j] * q * (1 - 1 / length);
    if (Math.abs(excess) <= rounding) {
      residual[j] = excess;
    } else {
      largestScale = Math.min(largestScale, 1 / length);
    }
  }

  /** A group with a ridge hands it what the norm cannot take; any other group limits t. */
  private void settle(int[] group, double[] x, double[] u, double[] q, double rounding) {
    double length = Math.max(1, Vectors.norm(Vectors.select(q, group)));
    if (Arrays.stream(group).anyMatch(j -> penalty.l2()[j] == 0)) {
      for (int j : group) {
        limit(j, q[j], length, rounding);
      }
      return;
    }
    double norm = penalty.norm(group, x);
    for (int j : group) {
      double direction = norm > 0 ? penalty.l1()[j] * x[j] / norm : q[j] / length;
      absorbed[j] = u[j] - penalty.l1()[j] * direction;
    }
  }

  /** The largest t ≤ 1 for which {@link #conjugate} holds. */
  public double largestScale() {
    return largestScale;
  }

  /** r: the KKT residual of the variables that have no penalty. */
  public double[] residual() {
    return residual;
  }

  /** An upper bound on g*(t·(u − r)). */
  public double conjugate(double t) {
    double sum = 0;
    for (int j = 0; j < absorbed.length; j++) {
      double n = t * absorbed[j];
      double ridge = penalty.l2()[j];
      double best = Vectors.clamp(Vectors.ratio(n, ridge), penalty.lower()[j], penalty.upper()[j]);
      sum += best * (n - ridge / 2 * best);
    }
    return sum;
  }
}
