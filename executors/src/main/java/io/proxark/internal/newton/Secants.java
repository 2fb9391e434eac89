package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Curvature that is learnt from the steps themselves (L-BFGS), so that a step costs one pass. It
 * acts on the variables that are free to move, and a step stops at each kink and bound.
 */
final class Secants {
  /** A pair whose vectors are closer to a right angle than this cosine teaches nothing. */
  private static final double LEAST_COSINE = 1e-6;

  /** A pair is made conjugate to the last if that leaves this share of its curvature. */
  private static final double LEAST_LEFT = 1e-3;

  /** And if the two agree, to this share, that the curvature is symmetric. */
  private static final double ASYMMETRY = 0.1;

  private static final int MOST_HALVINGS = 30;

  /** A move s, and the change y that it made in the gradient of the term and the ridge. */
  private record Pair(double[] s, double[] y, double ss, double sy, double yy) {
    static Pair of(double[] s, double[] y) {
      double ss = 0;
      double sy = 0;
      double yy = 0;
      for (int j = 0; j < s.length; j++) {
        ss += s[j] * s[j];
        sy += s[j] * y[j];
        yy += y[j] * y[j];
      }
      return new Pair(s, y, ss, sy, yy);
    }

    static Pair between(Point from, Point to, CoefficientPenalty penalty) {
      double[] s = new double[penalty.size()];
      double[] y = new double[s.length];
      for (int j : penalty.live()) {
        s[j] = to.x()[j] - from.x()[j];
        double change = to.gradient()[j] - from.gradient()[j] + penalty.l2()[j] * s[j];
        y[j] = penalty.isFixed(j) ? 0 : change;
      }
      return of(s, y);
    }

    boolean isCurved() {
      return sy > LEAST_COSINE * Math.sqrt(yy) * Math.sqrt(ss);
    }
  }

  private final int memory;
  private final double reach;
  private final @Nullable Spectrum spectrum;

  /** The newest first. */
  private final Deque<Pair> pairs = new ArrayDeque<>();

  private CoefficientPenalty penalty;
  private boolean kinked;
  private double ridge;

  Secants(int memory, double reach, @Nullable Spectrum spectrum, CoefficientPenalty penalty) {
    this.memory = memory;
    this.reach = reach;
    this.spectrum = spectrum;
    this.penalty = penalty;
    setPenalty(penalty);
  }

  void setPenalty(CoefficientPenalty next) {
    double[] change = Vectors.minus(next.l2(), penalty.l2());
    for (int k = pairs.size(); k > 0; k--) {
      Pair pair = pairs.removeFirst();
      pairs.addLast(Pair.of(pair.s, Vectors.addTo(pair.y, 1, Vectors.times(change, pair.s))));
    }
    penalty = next;
    kinked = next.hasKinks();
    ridge = next.mean(next.l2());
  }

  /** The same pairs in other variables, to which the map takes a vector. */
  Secants in(UnaryOperator<double[]> map, CoefficientPenalty theirs) {
    Secants other = new Secants(memory, reach, spectrum, theirs);
    pairs.stream()
        .map(pair -> Pair.of(map.apply(pair.s), map.apply(pair.y)))
        .filter(Pair::isCurved)
        .forEach(other.pairs::addLast);
    return other;
  }

  CoefficientPenalty penalty() {
    return penalty;
  }

  /**
   * On a quadratic, conjugate pairs all stay exact. Whole steps then do what steps with an exact
   * line search would, without the round that the search takes.
   */
  void learn(Point from, Point to) {
    Pair last = pairs.peekFirst();
    Pair pair = Pair.between(from, to, penalty);
    if (!pair.isCurved()) {
      return;
    }
    if (last != null) {
      double one = Vectors.dot(pair.s, last.y);
      double other = Vectors.dot(last.s, pair.y);
      double scale = pair.sy * last.sy;
      if (scale - one * other > LEAST_LEFT * scale
          && Math.abs(one - other) < ASYMMETRY * Math.sqrt(scale)) {
        pair =
            Pair.of(
                Vectors.addTo(pair.s, -one / last.sy, last.s),
                Vectors.addTo(pair.y, -other / last.sy, last.y));
      }
    }
    pairs.addFirst(pair);
    if (pairs.size() > memory) {
      pairs.removeLast();
    }
  }

  /**
   * A point at which the linear model of the term, with the penalty, is lower; else x itself.
   *
   * @param steepest which it may overwrite
   * @param failures of the last steps from this point. Kinks bend a step away from the line that
   *     the pairs know, so with kinks each failure halves it.
   */
  double[] predict(Point point, double[] steepest, int failures) {
    double[] x = point.x();
    double[] direction =
        kinked
            ? inverseOnSupport(point, steepest)
            : inverse(point, List.copyOf(pairs), steepest, null);
    double length = pairs.isEmpty() ? Math.min(1, reach / Vectors.maxAbs(direction)) : 1;
    if (!kinked) {
      for (int j = 0; j < x.length; j++) {
        direction[j] =
            Vectors.clamp(x[j] - length * direction[j], penalty.lower()[j], penalty.upper()[j]);
      }
      return direction;
    }
    for (int halvings = failures; halvings < failures + MOST_HALVINGS; halvings++) {
      double[] trial = moved(x, steepest, direction, Math.scalb(length, -halvings));
      if (Vectors.dot(point.gradient(), Vectors.minus(trial, x)) + penalty.change(x, trial) < 0) {
        return trial;
      }
    }
    return x;
  }

  private double[] inverseOnSupport(Point point, double[] steepest) {
    int[] free = Vectors.support(steepest);
    List<Pair> parts =
        pairs.stream()
            .map(pair -> Pair.of(Vectors.select(pair.s, free), Vectors.select(pair.y, free)))
            .filter(Pair::isCurved)
            .toList();
    return Vectors.with(
        new double[steepest.length],
        free,
        inverse(point, parts, Vectors.select(steepest, free), free));
  }

  /** Nocedal's two loops, on the chosen variables or on all. They overwrite the slopes q. */
  private double[] inverse(Point point, List<Pair> known, double[] q, int @Nullable [] chosen) {

    double[] alphas = new double[known.size()];
    for (int k = 0; k < alphas.length; k++) {
      Pair pair = known.get(k);
      alphas[k] = Vectors.dot(pair.s, q) / pair.sy;
      Vectors.addTo(q, -alphas[k], pair.y);
    }
    double[] r = spectrum != null || known.isEmpty() ? first(point, q, chosen) : q;
    if (!known.isEmpty()) {
      Pair last = known.get(0);
      double assumed =
          spectrum == null ? last.yy : Vectors.dot(last.y, first(point, last.y, chosen));
      double factor = last.sy / assumed;
      for (int j = 0; j < r.length; j++) {
        r[j] *= factor;
      }
    }
    for (int k = alphas.length - 1; k >= 0; k--) {
      Pair pair = known.get(k);
      Vectors.addTo(r, alphas[k] - Vectors.dot(pair.y, r) / pair.sy, pair.s);
    }
    return r;
  }

  /** Of the term, and never 0. */
  static double meanCurvature(Point point) {
    return Math.max(point.duality().stiffness(), Math.sqrt(Double.MIN_NORMAL));
  }

  /** The inverse of the curvature that is assumed before any pair. */
  private double[] first(Point point, double[] v, int @Nullable [] chosen) {
    double curvature = meanCurvature(point);
    if (spectrum == null) {
      return Vectors.times(1 / (curvature + ridge), v);
    }
    return chosen == null
        ? spectrum.solve(curvature, ridge, v)
        : Vectors.select(
            spectrum.solve(curvature, ridge, Vectors.with(new double[point.x().length], chosen, v)),
            chosen);
  }

  /** x − length·direction, where no variable crosses a kink, or leaves one on the uphill side. */
  private double[] moved(double[] x, double[] steepest, double[] direction, double length) {
    double[] trial = new double[x.length];
    for (int j = 0; j < x.length; j++) {
      double value = x[j] - length * direction[j];
      boolean crosses = penalty.l1()[j] > 0 && value * (x[j] != 0 ? x[j] : -steepest[j]) < 0;
      trial[j] = Vectors.clamp(crosses ? 0 : value, penalty.lower()[j], penalty.upper()[j]);
    }
    return trial;
  }
}
