package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A step in the metric of {@link Secants}, for as long as their budget lasts. It is one pass, after
 * some cheaper ones if the model keeps to a small working set.
 */
final class SecantStep {
  /** After so many in a row, Newton's steps take over. */
  private static final int MOST_FAILURES = 8;

  /** An estimated value is known to this share of itself. */
  private static final double OF_ESTIMATES = 1e-7;

  /** Points are averaged once shrinking the error by this factor would be enough. */
  private static final double LAST_DIGITS = 1e-3;

  /** Their mean is taken once it promises this share of the tolerance. */
  private static final double PROMISED = 0.8;

  /** All variables are looked at again once the residual has fallen to about this share. */
  private static final double FALL_WITHIN = 0.02;

  /** Or after so many steps, which would be wasted on the wrong set. */
  private static final int MOST_WITHIN = 8;

  private final NewtonAlm.Problem problem;
  private final Budget budget;
  private CoefficientPenalty penalty;

  /** Null unless they made the last step. */
  private @Nullable SecantSpace space;

  private Run run;

  /** The last point that was accepted, if it is only an estimate. */
  private @Nullable Point estimated;

  /** The steps for one penalty. */
  private final class Run {
    private final boolean averages =
        !problem.shape().augmented()
            && budget.secants().pairs() > 0
            && penalty.isRidgeButFor(budget.cheapHessian());
    private final boolean narrows = budget.secants().narrows() && penalty.hasKinks();
    private final StepForecast forecast = new StepForecast();
    private @Nullable LeastSlope mean;
    private int failures;
    private boolean over;

    /** The mean has one try, since it is higher than the last point. */
    private boolean averaged;

    private double lastGain = Double.POSITIVE_INFINITY;
    private double earlierGain;
  }

  SecantStep(NewtonAlm.Problem problem, CoefficientPenalty penalty) {
    this.problem = problem;
    this.budget = problem.budget();
    this.penalty = penalty;
    this.run = new Run();
  }

  void setPenalty(CoefficientPenalty next) {
    penalty = next;
    if (space != null) {
      space.setPenalty(next);
      run = new Run();
    }
  }

  /** No more are taken for the present penalty. */
  void giveUp() {
    run.over = true;
  }

  /** Another kind of step is taken. */
  void pause() {
    space = null;
  }

  boolean suits(double[] x) {
    SecantBudget allowed = budget.secants();
    if (run.over
        || allowed.pairs() == 0
        || count(j -> true, budget.cheapHessian()) <= budget.cheapHessian()) {
      return false;
    }
    int order = count(j -> x[j] != 0 || !penalty.holdsAtZero(j), budget.largestHessian());
    boolean formed = order <= budget.largestHessian();
    int most = allowed.steps(order, formed);
    return run.forecast.steps() < most
        && !(formed && run.averages && run.forecast.farExceeds(most));
  }

  /** The variables that can move and pass the test, up to one more than the most. */
  private int count(IntPredicate test, int most) {
    int count = 0;
    for (int j = 0; j < penalty.size() && count <= most; j++) {
      count += test.test(j) && !penalty.isFixed(j) ? 1 : 0;
    }
    return count;
  }

  /**
   * The next point. A step that fails stays where it is, but still shows the curvature along it, so
   * the next one is better.
   *
   * @param steepest at the point, which it may overwrite
   * @param enough the factor by which the error must still shrink
   * @param far whether the next point need not be known exactly
   */
  @SuppressWarnings("ReferenceEquality")
  Point from(Point point, double[] steepest, double enough, boolean far) {
    double[] x = point.x();
    run.forecast.step(enough);
    if (run.averages && !run.averaged && (run.mean != null || enough >= LAST_DIGITS)) {
      LeastSlope mean = run.mean == null ? new LeastSlope(penalty) : run.mean;
      mean.add(x, steepest);
      boolean promises =
          mean.gap() <= PROMISED * problem.tolerance() * problem.sizeAt(point, penalty);
      run.mean = promises ? null : mean;
      if (promises) {
        run.averaged = true;
        return problem.term().evaluate(mean.point(Secants.meanCurvature(point)));
      }
    }
    space = space == null ? new SecantSpace(problem.term(), fresh()) : space;
    if (run.narrows || space.part() != null) {
      space.follow(point, steepest);
    }
    Secants known = space.secants();
    SmoothTerm.Part part = space.part();
    boolean rough = far && budget.secants().estimates();
    Function<double[], Point> whole =
        trial -> rough ? problem.term().estimate(trial) : problem.term().evaluate(trial);
    Point next =
        part == null
            ? step(known, point, steepest, whole, rough || isEstimate(point)).orElse(point)
            : stepsWithin(known, part, point, enough, whole, rough);
    if (next != point) {
      estimated = rough ? next : null;
      if (problem.shape().augmented()) {
        run.earlierGain = run.lastGain;
        run.lastGain = point.value() - next.value() - penalty.change(x, next.x());
      }
    }
    return next;
  }

  /** Empty if it fails. It is rough if either point is an estimate. */
  private Optional<Point> step(
      Secants known,
      Point point,
      double[] steepest,
      Function<double[], Point> term,
      boolean rough) {
    Point next = term.apply(known.predict(point, steepest, run.failures));
    return accepts(known, point, next, rough) ? Optional.of(next) : Optional.empty();
  }

  /** The secants learn from the step either way. */
  private boolean accepts(Secants known, Point point, Point next, boolean rough) {
    known.learn(point, next);
    boolean fails =
        Arrays.equals(next.x(), point.x()) || !descends(point, next, known.penalty(), rough);
    run.failures = fails ? run.failures + 1 : 0;
    run.over |= run.failures >= MOST_FAILURES;
    return !fails;
  }

  /** Only the last one evaluates the whole term, which shows whether the set was right. */
  private Point stepsWithin(
      Secants known,
      SmoothTerm.Part within,
      Point start,
      double enough,
      Function<double[], Point> whole,
      boolean rough) {
    int[] variables = within.variables();
    double[] zeros = new double[start.x().length];
    Point point = start.within(variables);
    double[] steepest = known.penalty().steepest(point.x(), point.gradient());
    double target = Math.max(enough, FALL_WITHIN) * Vectors.norm(steepest);
    boolean estimate = isEstimate(start);
    for (int k = 1; k < MOST_WITHIN && !run.over && Vectors.norm(steepest) > 2 * target; k++) {
      run.forecast.step(enough);
      Optional<Point> next = step(known, point, steepest, within.evaluation(), estimate);
      estimate &= next.isEmpty();
      point = next.orElse(point);
      steepest = known.penalty().steepest(point.x(), point.gradient());
    }
    Point last =
        whole.apply(Vectors.with(zeros, variables, known.predict(point, steepest, run.failures)));
    if (accepts(known, point, last.within(variables), rough || estimate)) {
      return last;
    }
    double[] x = Vectors.with(zeros, variables, point.x());
    return Arrays.equals(x, start.x()) ? start : whole.apply(x);
  }

  /** What the last two steps on an augmented term gained, which is about what is left to gain. */
  double lastGains() {
    return run.lastGain + run.earlierGain;
  }

  /** The term has new multipliers. */
  void forgetGains() {
    run.lastGain = Double.POSITIVE_INFINITY;
  }

  private Secants fresh() {
    int rank = budget.secants().rank();
    Shape shape = problem.shape();
    return new Secants(
        budget.secants().pairs(),
        shape.reach(),
        rank > 0 ? problem.term().spectrum(rank, shape.terms()) : null,
        rank == 0 && scales() ? new Diagonal(penalty.size()) : null,
        penalty);
  }

  /**
   * Whether variables may learn their own curvature. That upsets the steps on a quadratic, which
   * are exactly conjugate. With more variables than terms it leads out of the span of the rows,
   * where only the ridge has curvature.
   */
  private boolean scales() {
    Shape shape = problem.shape();
    return !shape.quadratic() && penalty.size() - penalty.kinds().idle().length <= shape.terms();
  }

  /**
   * Secants leave every slope about equally small, but a certificate asks more of the variables
   * without a penalty. This is a Newton step on those alone, if it is cheap and descends. The
   * curvature of a lone intercept is known without a round.
   */
  Optional<Point> unpenalized(Point point) {
    double[] x = point.x();
    int[] free = Vectors.where(x.length, j -> penalty.isFreeAt(j, x[j]));
    if (space == null || free.length > budget.cheapHessian()) {
      return Optional.empty();
    }
    SmoothTerm term = problem.term();
    DenseMatrix hessian =
        Arrays.equals(free, new int[] {x.length - 1}) && !problem.shape().augmented()
            ? DenseMatrix.square(new double[] {Secants.meanCurvature(point)})
            : term.hessian(x, new HessianRequest(free, 1));
    double[] to =
        PenalizedQuadratic.minimize(
            new Metric.Dense(hessian).definite(0),
            Vectors.select(point.gradient(), free),
            penalty.restrict(free),
            Vectors.select(x, free),
            Curvature.ACCURACY);
    return Optional.of(term.evaluate(Vectors.with(x, free, to)))
        .filter(next -> descends(point, next, penalty, isEstimate(point)));
  }

  private boolean descends(Point from, Point to, CoefficientPenalty under, boolean rough) {
    double resolution = rough ? OF_ESTIMATES : LineSearch.RESOLUTION;
    // The loss alone is a safe size for the allowance of rounding, and needs no sweep.
    double size = from.duality().size(0, problem.shape().reach());
    return LineSearch.descends(from, to, under, 0, size, resolution);
  }

  @SuppressWarnings("ReferenceEquality")
  boolean isEstimate(Point point) {
    return point == estimated;
  }
}
