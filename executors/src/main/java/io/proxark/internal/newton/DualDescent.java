package io.proxark.internal.newton;

import io.proxark.internal.linalg.Vectors;
import java.util.SplittableRandom;

/**
 * Minimizes the dual of kinked terms with a ridge: a quadratic in θ on a box. Nearly as many terms
 * may rest on their kinks as there are variables, and K is then nearly singular. So coordinate
 * steps are accelerated (Fercoq and Richtárik's APPROX, with restarts), and terms that are clearly
 * on a bound are set aside while the rest is solved in the same way.
 */
final class DualDescent {
  /**
   * A term stays if it is within this many times the free terms' typical slope of leaving its
   * bound.
   */
  private static final double DOUBT = 3;

  /** The rest is solved alone once it is this share, until its gap has shrunk by the factor. */
  private static final double FEW = 0.6;

  private static final double TRUSTED_FALL = 0.05;

  /** It aims just below the target, so that rounding cannot leave the whole above it. */
  private static final double MARGIN = 0.9;

  /** Runs of sweeps grow longer by this factor while one leaves more than that share of the gap. */
  private static final double LONGER = 2;

  private static final double SLOW = 0.2;
  private static final int SHORTEST_RUN = 3;

  /**
   * Momentum acts so many times in a sweep. More take no fewer sweeps, and each reads every column.
   */
  private static final int LEGS = 4;

  /** To estimate the gap costs over half a sweep. */
  private static final int SWEEPS_PER_CHECK = 16;

  /**
   * Of many terms, so many neighbours are visited together, since single terms would each wait for
   * memory.
   */
  private static final int STRETCH = 32;

  /** A solve returns after the work of so many sweeps, so that its caller can be stopped. */
  private static final int MOST_SWEEPS = 1000;

  /** What all the solves of one fit have learnt of its difficulty. */
  static final class Pace {
    private final SplittableRandom random = new SplittableRandom(0);
    private double run = SHORTEST_RUN;
    private long visits;

    /** Of the present solve, with all its terms. */
    private double target;

    /** About how many shrink the gap to this share. */
    double sweepsToShrink(double share) {
      return run * Math.log(share) / Math.log(SLOW);
    }
  }

  private final double[] lower;
  private final double[] upper;
  private final double[] theta;
  private final double[] slopes;
  private final Pace pace;
  private final Overlaps hessian;
  private final long lastVisit;

  /** The slopes are those of the quadratic at θ. It changes both in place. */
  DualDescent(
      Overlaps hessian,
      double[] lower,
      double[] upper,
      double[] theta,
      double[] slopes,
      Pace pace) {
    this(
        hessian,
        lower,
        upper,
        theta,
        slopes,
        pace,
        pace.visits + (long) MOST_SWEEPS * theta.length);
  }

  private DualDescent(
      Overlaps hessian,
      double[] lower,
      double[] upper,
      double[] theta,
      double[] slopes,
      Pace pace,
      long lastVisit) {
    this.lastVisit = lastVisit;
    this.hessian = hessian;
    this.lower = lower;
    this.upper = upper;
    this.theta = theta;
    this.slopes = slopes;
    this.pace = pace;
  }

  private double gap() {
    double gap = 0;
    for (int i = 0; i < theta.length; i++) {
      gap += gapOf(i, theta[i], slopes[i]);
    }
    return gap;
  }

  private double gapOf(int i, double value, double slope) {
    return Math.max(slope * (value - lower[i]), slope * (value - upper[i]));
  }

  /** By the products of the moves. The exact gap takes five times as long. */
  private double roughGap(double[] y, Overlaps.Moves moves, double[] first) {
    double gap = 0;
    for (int i = 0; i < y.length; i++) {
      gap += gapOf(i, y[i], first[i] + moves.slope(i));
    }
    return gap;
  }

  /** Whether the duality gap of these terms came below the target, before the sweeps ran out. */
  boolean solve(double target) {
    pace.target = target;
    descend(target);
    return gap() <= target;
  }

  private void descend(double target) {
    for (double gap = gap(); gap > target && pace.visits < lastVisit; gap = gap()) {
      int[] open = doubtful();

      if (open.length == 0) {
        return;
      } else if (open.length <= FEW * theta.length) {
        DualDescent rest = restrict(open);
        rest.descend(Math.max(MARGIN * target, TRUSTED_FALL * gap));
        moveTo(Vectors.with(theta, open, rest.theta));
      } else {
        run(open, target);
        pace.run =
            gap() > Math.max(SLOW * gap, target)
                ? Math.min(LONGER * pace.run, MOST_SWEEPS)
                : pace.run;
      }
    }
  }

  /** All that could lower the quadratic, and those that soon may. */
  private int[] doubtful() {
    int[] free = Vectors.where(theta.length, i -> theta[i] > lower[i] && theta[i] < upper[i]);
    double typical =
        Vectors.ratio(Vectors.norm(Vectors.select(slopes, free)), Math.sqrt(free.length));
    return Vectors.where(
        theta.length,
        i ->
            (theta[i] > lower[i] || slopes[i] < DOUBT * typical)
                && (theta[i] < upper[i] || -slopes[i] < DOUBT * typical));
  }

  private DualDescent restrict(int[] terms) {
    return new DualDescent(
        hessian.restrict(terms),
        Vectors.select(lower, terms),
        Vectors.select(upper, terms),
        Vectors.select(theta, terms),
        Vectors.select(slopes, terms),
        pace,
        lastVisit);
  }

  private void moveTo(double[] next) {
    Vectors.addTo(slopes, 1, hessian.apply(Vectors.minus(next, theta)));
    System.arraycopy(next, 0, theta, 0, next.length);
  }

  /**
   * Slopes are taken at y, which is also the answer. It takes plain coordinate steps, and follows
   * z, which takes them 1/t times as far and meets the bounds.
   */
  private void run(int[] open, double target) {
    Overlaps.Moves moves = hessian.moves(pace.sweepsToShrink(pace.target / gap()));
    double[] first = slopes.clone();
    double[] diagonal = hessian.diagonal();
    double[] y = theta.clone();
    double[] z = theta.clone();
    int legs = Math.min(LEGS, open.length);
    double t = 1;
    for (int sweep = 1; ; sweep++) {
      pace.visits += open.length;
      int[] order = shuffled(open);
      for (int leg = 0, k = 0; leg < legs; leg++) {
        for (long end = (leg + 1L) * order.length / legs; k < end; k++) {
          int i = order[k];
          double slope = first[i] + moves.slope(i);
          double next = Vectors.clamp(z[i] - slope / (t * diagonal[i]), lower[i], upper[i]);
          if (next != z[i]) {
            moves.move(i, t * (next - z[i]));
            y[i] += t * (next - z[i]);
            z[i] = next;
          }
        }
        double before = t;
        t /= 1 + t / (2 * legs);
        double share = t / legs;
        moves.coast(1 / before - 1, share);
        for (int i = 0; i < y.length; i++) {
          y[i] += share * (z[i] - y[i]);
        }
      }
      if (sweep >= pace.run
          || (sweep % SWEEPS_PER_CHECK == 0 && roughGap(y, moves, first) <= target)) {
        double[] reached = Vectors.of(y.length, i -> Vectors.clamp(y[i], lower[i], upper[i]));
        if (sweep >= pace.run) {
          settle(reached, open, moves, first);
        }
        moveTo(reached);
        if (sweep >= pace.run || gap() <= target) {
          return;
        }
      }
    }
  }

  /** A plain sweep, which puts on their bounds the terms that a mean has left just inside. */
  private void settle(double[] point, int[] open, Overlaps.Moves moves, double[] first) {
    double[] diagonal = hessian.diagonal();
    for (int i : shuffled(open)) {
      double slope = first[i] + moves.slope(i);
      double next = Vectors.clamp(point[i] - slope / diagonal[i], lower[i], upper[i]);
      if (next != point[i]) {
        moves.move(i, next - point[i]);
        point[i] = next;
      }
    }
  }

  private int[] shuffled(int[] terms) {
    int[] order = new int[terms.length];
    int length = Math.min(STRETCH, 1 + terms.length / (STRETCH * STRETCH));
    int at = 0;
    for (int stretch : Vectors.shuffled((terms.length + length - 1) / length, pace.random)) {
      for (int k = stretch * length; k < Math.min(terms.length, (stretch + 1) * length); k++) {
        order[at++] = terms[k];
      }
    }
    return order;
  }
}
