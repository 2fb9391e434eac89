package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A step in the metric of {@link Secants}, for as long as their budget lasts. It is one pass. */
final class SecantStep {
  /** After so many in a row, Newton's steps take over. */
  private static final int MOST_FAILURES = 8;

  private final NewtonAlm.Problem problem;
  private final Budget budget;
  private CoefficientPenalty penalty;

  /** Null unless they made the last step. */
  private @Nullable Secants secants;

  /** For the present penalty. */
  private int taken;

  private int failures;

  SecantStep(NewtonAlm.Problem problem, CoefficientPenalty penalty) {
    this.problem = problem;
    this.budget = problem.budget();
    this.penalty = penalty;
  }

  void setPenalty(CoefficientPenalty next) {
    penalty = next;
    if (secants != null) {
      secants.setPenalty(next);
      taken = 0;
    }
  }

  /** No more are taken for the present penalty. */
  void giveUp() {
    taken = Integer.MAX_VALUE;
  }

  boolean suits(double[] x) {
    int movable = 0;
    int order = 0;
    for (int j = 0; j < x.length && budget.secants().pairs() > 0; j++) {
      if (!penalty.isFixed(j)) {
        movable++;
        order += x[j] != 0 || !penalty.holdsAtZero(j) ? 1 : 0;
      }
    }
    return movable > budget.cheapHessian()
        && taken < budget.secants().steps(order, order <= budget.largestHessian());
  }

  /**
   * The next point, if a step is taken. One that fails stays where it is, but still shows the
   * curvature along it, so the next one is better.
   */
  Optional<Point> from(Point point) {
    double[] x = point.x();
    if (!suits(x)) {
      secants = null;
      return Optional.empty();
    }
    secants = secants == null ? fresh() : secants;
    double[] trial = secants.predict(point, penalty.steepest(x, point.gradient()), failures);
    Point next = problem.term().evaluate(trial, null);
    boolean descends = !Arrays.equals(trial, x) && descends(point, next);
    secants.learn(point, next);
    failures = descends ? 0 : failures + 1;
    taken = failures < MOST_FAILURES ? taken + 1 : Integer.MAX_VALUE;
    return Optional.of(descends ? next : point);
  }

  private Secants fresh() {
    int rank = budget.secants().rank();
    Shape shape = problem.shape();
    return new Secants(
        budget.secants().pairs(),
        shape.reach(),
        rank > 0 ? problem.term().spectrum(rank, shape.terms()) : null,
        penalty);
  }

  /**
   * Secants leave every slope about equally small, but a certificate asks more of the variables
   * without a penalty. This is a Newton step on those alone, if it is cheap and descends.
   */
  Optional<Point> unpenalized(Point point) {
    double[] x = point.x();
    int[] free = Vectors.where(x.length, j -> penalty.isFreeAt(j, x[j]));
    if (secants == null || free.length > budget.cheapHessian()) {
      return Optional.empty();
    }
    SmoothTerm term = problem.term();
    double[] to =
        PenalizedQuadratic.minimize(
            new Metric.Dense(term.hessian(x, new HessianRequest(free, 1))).definite(0),
            Vectors.select(point.gradient(), free),
            penalty.restrict(free),
            Vectors.select(x, free),
            Curvature.ACCURACY);
    return Optional.of(term.evaluate(Vectors.with(x, free, to), null))
        .filter(next -> descends(point, next));
  }

  private boolean descends(Point from, Point to) {
    return LineSearch.descends(from, to, penalty, 0, problem.sizeAt(from, penalty));
  }
}
