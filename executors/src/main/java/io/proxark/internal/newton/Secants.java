package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Curvature that is learnt from the steps themselves (L-BFGS), so that a step costs one pass. It
 * acts on the variables that are free to move, and a step stops at each kink and bound.
 */
final class Secants {

  private static final int MOST_HALVINGS = 30;

  private final int memory;
  private final double reach;
  private final @Nullable Spectrum spectrum;
  private @Nullable Diagonal diagonal;

  /** The newest first. */
  private final Deque<Secant> pairs = new ArrayDeque<>();

  private CoefficientPenalty penalty;
  private boolean kinked;
  private double ridge;

  Secants(
      int memory,
      double reach,
      @Nullable Spectrum spectrum,
      @Nullable Diagonal diagonal,
      CoefficientPenalty penalty) {
    this.diagonal = diagonal;
    this.memory = memory;
    this.reach = reach;
    this.spectrum = spectrum;
    adopt(penalty);
  }

  void setPenalty(CoefficientPenalty next) {
    double[] change = Vectors.minus(next.l2(), penalty.l2());
    for (int k = pairs.size(); k > 0; k--) {
      Secant pair = pairs.removeFirst();
      pairs.addLast(
          Secant.of(pair.s(), Vectors.addTo(pair.y(), 1, Vectors.times(change, pair.s()))));
    }
    diagonal = diagonal == null ? null : new Diagonal(next.size());
    adopt(next);
  }

  private void adopt(CoefficientPenalty next) {
    penalty = next;
    kinked = next.hasKinks();
    ridge = next.mean(next.l2());
  }

  /** The same pairs in other variables, to which the map takes a vector. */
  Secants in(UnaryOperator<double[]> map, CoefficientPenalty theirs) {
    Secants other =
        new Secants(memory, reach, spectrum, diagonal == null ? null : diagonal.in(map), theirs);
    pairs.stream().map(pair -> pair.in(map)).filter(Secant::isCurved).forEach(other.pairs::addLast);
    return other;
  }

  CoefficientPenalty penalty() {
    return penalty;
  }

  void learn(Point from, Point to) {
    Secant pair = Secant.between(from, to, penalty);
    if (!pair.isCurved()) {
      return;
    }
    if (diagonal != null) {
      diagonal.learn(pair);
    }
    pairs.addFirst(pairs.isEmpty() ? pair : pair.conjugateTo(pairs.getFirst()));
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
        direction[j] = x[j] - length * direction[j];
      }
      return penalty.clamp(direction);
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
    List<Secant> parts =
        pairs.stream()
            .map(pair -> pair.in(v -> Vectors.select(v, free)))
            .filter(Secant::isCurved)
            .toList();
    return Vectors.with(
        new double[steepest.length],
        free,
        inverse(point, parts, Vectors.select(steepest, free), free));
  }

  /** Nocedal's two loops, on the chosen variables or on all. They overwrite the slopes q. */
  private double[] inverse(Point point, List<Secant> known, double[] q, int @Nullable [] chosen) {

    double[] alphas = new double[known.size()];
    for (int k = 0; k < alphas.length; k++) {
      Secant pair = known.get(k);
      alphas[k] = Vectors.dot(pair.s(), q) / pair.sy();
      Vectors.addTo(q, -alphas[k], pair.y());
    }
    double curvature = meanCurvature(point);
    Secant last = known.isEmpty() ? null : known.get(0);
    double[] r =
        spectrum == null
            ? overDiagonal(q, curvature, last, chosen)
            : overSpectrum(q, spectrum, curvature, last, chosen);
    for (int k = alphas.length - 1; k >= 0; k--) {
      Secant pair = known.get(k);
      Vectors.addTo(r, alphas[k] - Vectors.dot(pair.y(), r) / pair.sy(), pair.s());
    }
    return r;
  }

  /** Of the term, and never 0. */
  static double meanCurvature(Point point) {
    return Math.max(point.duality().stiffness(), Math.sqrt(Double.MIN_NORMAL));
  }

  /**
   * q over the curvature that is assumed before any pair, scaled to fit the last one. Each variable
   * has its own ridge, so that one with none does not lag behind.
   */
  private double[] overDiagonal(
      double[] q, double curvature, @Nullable Secant last, int @Nullable [] chosen) {
    Optional<double[]> learnt =
        diagonal == null ? Optional.empty() : diagonal.curvatures(curvature, penalty.l2());
    double[] all = learnt.orElse(penalty.l2());
    double[] own = chosen == null ? all : Vectors.select(all, chosen);
    double shared = learnt.isPresent() ? 0 : curvature;
    double factor = 1;
    if (last != null) {
      double[] y = last.y();
      double assumed = 0;
      for (int j = 0; j < y.length; j++) {
        assumed += y[j] * y[j] / (shared + own[j]);
      }
      factor = last.sy() / assumed;
    }
    for (int j = 0; j < q.length; j++) {
      q[j] *= factor / (shared + own[j]);
    }
    return q;
  }

  /** The same for a curvature with that spectrum, and the mean ridge. */
  private double[] overSpectrum(
      double[] q,
      Spectrum known,
      double curvature,
      @Nullable Secant last,
      int @Nullable [] chosen) {
    UnaryOperator<double[]> solve =
        v ->
            chosen == null
                ? known.solve(curvature, ridge, v)
                : Vectors.select(
                    known.solve(
                        curvature, ridge, Vectors.with(new double[penalty.size()], chosen, v)),
                    chosen);
    return Vectors.times(
        last == null ? 1 : last.sy() / Vectors.dot(last.y(), solve.apply(last.y())),
        solve.apply(q));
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
