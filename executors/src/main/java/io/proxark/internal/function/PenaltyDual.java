package io.proxark.internal.function;

import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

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
  private final double[] x;
  private final double rounding;

  /** The t at which n is priced. */
  private final double scale;

  /** Null unless r itself is wanted. */
  private final double @Nullable [] residual;

  private double largestScale;
  private double conjugate;
  private double product;
  private double residualSum;
  private boolean absorbs;

  /** For u = −slopes, whose entries are known to within that rounding. */
  public static PenaltyDual of(
      CoefficientPenalty penalty, double[] x, double[] slopes, double rounding) {
    Chain chain = penalty.chain();
    if (chain.isEmpty()) {
      return scaled(penalty, x, slopes, rounding, 1);
    }
    CoefficientPenalty own = penalty.with(Chain.NONE);
    double[] forces = penalty.forces(x, slopes);
    double[] residual = new double[x.length];
    new PenaltyDual(own, x, rounding, 1, residual).split(chain.pulled(slopes, forces));
    drain(penalty, residual, forces);
    double most = 1;
    for (int j = 0; j < forces.length; j++) {
      if (Math.abs(forces[j]) * most > chain.weights()[j]) {
        most = chain.weights()[j] / Math.abs(forces[j]);
      }
    }
    double[] pulled = chain.pulled(slopes, forces);
    PenaltyDual dual = scaled(own, x, pulled, rounding, most);
    dual.product += Vectors.dot(Vectors.minus(pulled, slopes), x);
    return dual;
  }

  /** A second sweep is needed only if the first lowers t, and something has a price. */
  private static PenaltyDual scaled(
      CoefficientPenalty penalty, double[] x, double[] slopes, double rounding, double most) {
    PenaltyDual dual = new PenaltyDual(penalty, x, rounding, most, null).split(slopes);
    return dual.largestScale < most && dual.absorbs
        ? new PenaltyDual(penalty, x, rounding, dual.largestScale, null).split(slopes)
        : dual;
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

  private PenaltyDual(
      CoefficientPenalty penalty,
      double[] x,
      double rounding,
      double scale,
      double @Nullable [] residual) {
    this.penalty = penalty;
    this.x = x;
    this.rounding = rounding;
    this.scale = scale;
    this.largestScale = scale;
    this.residual = residual;
  }

  private PenaltyDual split(double[] slopes) {
    splitPlain(slopes);
    for (int j : penalty.kinds().others()) {
      double u = -slopes[j];
      double l1 = penalty.l1()[j];
      if (l1 == 0 && penalty.l2()[j] > 0) {
        add(j, u, u, 0);
      } else if (l1 == 0) {
        double held = heldByBounds(j, u, 0);
        add(j, u, held, u - held);
      } else if (penalty.alone(j) > 0) {
        splitAlone(j, u);
      }
    }
    double[] gradient = penalty.groups().length > 0 ? penalty.gradient(x) : x;
    for (int[] group : penalty.groups()) {
      splitTogether(group, slopes, gradient);
    }
    return this;
  }

  /** A ridge takes all of u, for the price (t·u)²/(2·l2). */
  private void splitPlain(double[] slopes) {
    double[] l2 = penalty.l2();
    double price = 0;
    double inner = 0;
    for (int j : penalty.kinds().plain()) {
      if (l2[j] > 0) {
        price += slopes[j] / l2[j] * slopes[j];
        inner -= slopes[j] * x[j];
      } else {
        add(j, -slopes[j], 0, -slopes[j]);
      }
    }
    conjugate += scale * scale / 2 * price;
    product += inner;
    absorbs |= price != 0;
  }

  /** The ridge's slope, and what a bound holds of the excess of u over the penalty's own slope. */
  private double heldByBounds(int j, double u, double own) {
    double excess = u - own;
    return penalty.l2()[j] * x[j] + excess + penalty.unblocked(j, x[j], -excess);
  }

  /** A variable alone is settled like a group. */
  private void splitAlone(int j, double u) {
    double l1 = penalty.l1()[j];
    double held = heldByBounds(j, u, penalty.slopeAlone(j, x[j]));
    if (penalty.l2()[j] > 0) {
      add(j, u, u - (x[j] != 0 ? Math.copySign(l1, x[j]) : Vectors.clamp(u - held, -l1, l1)), 0);
    } else if (Math.abs(u - held) > l1) {
      double q = (u - held) / l1;
      add(j, u, held, limit(j, q, Math.abs(q)));
    } else {
      add(j, u, held, 0);
    }
  }

  /** A group with a ridge hands it what the norm cannot take; any other group limits t. */
  private void splitTogether(int[] group, double[] slopes, double[] gradient) {
    double[] u = Vectors.times(-1, Vectors.select(slopes, group));
    double[] l1 = Vectors.select(penalty.l1(), group);
    double[] held = Vectors.of(u.length, k -> heldByBounds(group[k], u[k], gradient[group[k]]));
    double[] q = Vectors.of(u.length, k -> (u[k] - held[k]) / l1[k]);
    double length = Math.max(1, Vectors.norm(q));
    boolean ridged = Arrays.stream(group).allMatch(j -> penalty.l2()[j] > 0);
    double norm = penalty.norm(group, x);
    for (int k = 0; k < group.length; k++) {
      int j = group[k];
      if (ridged) {
        add(j, u[k], u[k] - l1[k] * (norm > 0 ? l1[k] * x[j] / norm : q[k] / length), 0);
      } else {
        add(j, u[k], held[k], limit(j, q[k], length));
      }
    }
  }

  /**
   * Lowers t, and returns 0. But beside a huge slope, rounding alone can exceed a small a_j. That
   * excess is returned, as a residual.
   */
  private double limit(int j, double q, double length) {
    double excess = penalty.l1()[j] * q * (1 - 1 / length);
    if (Math.abs(excess) <= rounding) {
      return excess;
    }
    largestScale = Math.min(largestScale, 1 / length);
    return 0;
  }

  /** Adds a variable with its parts of u. */
  private void add(int j, double u, double n, double r) {
    double ridge = penalty.l2()[j];
    double best =
        Vectors.clamp(Vectors.ratio(scale * n, ridge), penalty.lower()[j], penalty.upper()[j]);
    conjugate += best * (scale * n - ridge / 2 * best);
    product += (u - r) * x[j];
    absorbs |= n != 0;
    if (r != 0) {
      residualSum += Math.abs(r);
      if (residual != null) {
        residual[j] = r;
      }
    }
  }

  /** The largest t ≤ 1 for which the conjugate is finite. */
  public double largestScale() {
    return largestScale;
  }

  /** ‖r‖₁, the KKT residual of the variables that have no penalty. */
  public double residualSum() {
    return residualSum;
  }

  /** An upper bound on g*(v) − vᵀx, for v = t·(u − r) with the largest t. */
  public double lessProduct() {
    return conjugate - largestScale * product;
  }
}
