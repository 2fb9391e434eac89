package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A step to the least of a {@link KinkModel}. Nothing is smoothed, so a few of these replace all
 * the Newton steps that a growing β would take.
 */
final class KinkStep {
  /**
   * The gap shrinks in stages of this factor, since a new centre undoes the last digits. The far
   * terms may change sides, so a step may end after one.
   */
  private static final double STAGE = 0.01;

  private static final int MOST_STAGES = 14;

  /** It goes on if that may spare another step, which costs one more digit and so many sweeps. */
  private static final double SWEEPS_PER_STEP = 30;

  /** The share of the gap for the variables without a ridge, whose part is the cheaper to close. */
  private static final double OF_FREE = 0.2;

  /** Smoothing is cheaper than sweeps until its band holds this many terms for each variable. */
  private static final double BAND_PER_VARIABLE = 2;

  /** Or until a sharper one leaves this share in the band: those terms rest on their kinks. */
  private static final double STUCK = 0.8;

  /** A step falls short if it leaves more than this share of the least error so far. */
  private static final double PROGRESS = 0.7;

  /** After so many that do, or that unsettle more terms than there is room for, none is taken. */
  private static final int MOST_SHORTFALLS = 3;

  private final NewtonAlm.Problem problem;
  private final CoefficientPenalty penalty;
  private double leastError = Double.POSITIVE_INFINITY;
  private int shortfalls;
  private double lastBand = Double.POSITIVE_INFINITY;
  private final DualDescent.Pace pace = new DualDescent.Pace();

  /** The lowest of the points that the present run of steps has seen. */
  private @Nullable Point lowest;

  KinkStep(NewtonAlm.Problem problem, CoefficientPenalty penalty) {
    this.problem = problem;
    this.penalty = penalty;
    this.shortfalls = suits(problem.budget()) ? 0 : MOST_SHORTFALLS;
  }

  /**
   * The next point, if a step is taken.
   *
   * @param enough the share of the objective that may be left as a gap
   * @param solved whether the point is about the best for the present smoothing
   */
  Optional<Point> from(Point point, double enough, boolean solved) {
    Optional<Kinks> kinks =
        isInReach() && isDue(point, solved) ? problem.term().kinks(point.x()) : Optional.empty();
    lastBand = solved ? point.curvedTerms() : lastBand;
    if (kinks.isEmpty()) {
      return Optional.empty();
    }
    lowest = lowest == null || objective(point) < objective(lowest) ? point : lowest;
    double[] x = take(kinks.get(), point, enough);
    problem.schedule().setExact(true);
    Point next = problem.term().evaluate(x);
    double pull = Vectors.maxAbs(penalty.steepest(x, next.gradient()));
    double error = next.duality().slack() + pull * problem.shape().reach();
    shortfalls += error < PROGRESS * leastError ? 0 : 1;
    leastError = Math.min(leastError, error);
    return Optional.of(next);
  }

  /** Whether one may yet be taken. */
  boolean isInReach() {
    return shortfalls < MOST_SHORTFALLS;
  }

  /** From a poor point, the step would run far past the kinks that it does not know. */
  private boolean isDue(Point point, boolean solved) {
    double band = point.curvedTerms();
    double room = problem.budget().kinks().terms();
    double widened =
        band <= penalty.size() ? band : Math.min(problem.shape().terms(), Kinks.WIDENING * band);
    boolean narrow = band <= BAND_PER_VARIABLE * penalty.size() && widened <= room;
    // The band may hold terms that are leaving it, so a count decides if it is near the room.
    boolean stuck = band >= STUCK * lastBand && band <= Kinks.WIDENING * room;
    return comesFirst() || problem.schedule().isExact() || (solved && (narrow || stuck));
  }

  /** Whether one is taken from any point. */
  boolean comesFirst() {
    return isInReach() && problem.budget().kinks().atOnce();
  }

  /** Where Newton's steps go on. The dual has risen, but the last x may be far off. */
  Point smoothed(Point point) {
    if (!problem.schedule().isExact()) {
      return point;
    }
    Point start = lowest == null || objective(point) < objective(lowest) ? point : lowest;
    lowest = null;
    shortfalls++;
    problem.schedule().setExact(false);
    return problem.term().evaluate(start.x());
  }

  private double objective(Point point) {
    return point.duality().excess() + penalty.value(point.x());
  }

  /** Whether there is room for it, and the penalty is a ridge on all but a few variables. */
  private boolean suits(Budget budget) {
    return budget.kinks().numbers() > 0 && penalty.isRidgeButFor(budget.cheapHessian());
  }

  /** Commits the new θ, and returns the new x. */
  private double[] take(Kinks kinks, Point point, double enough) {
    double reach = problem.shape().reach();
    KinkModel model = new KinkModel(kinks, point, penalty, reach, pace);
    double size = problem.sizeAt(point, penalty);
    double gap = Math.min(1, model.firstGap() / size);
    double wanted = Math.min(gap / 2, enough);
    double stage = Math.max(wanted, STAGE * gap);
    boolean solved = model.solve((1 - OF_FREE) * size * stage);
    boolean goesOn = kinks.all() || pace.sweepsToShrink(10 * wanted / stage) <= SWEEPS_PER_STEP;
    wanted = goesOn ? wanted : stage;
    double allowed = OF_FREE * wanted * point.duality().slopeSize(reach);
    for (int k = 1;
        solved && k < MOST_STAGES && (stage > wanted || model.freeSlope() > allowed);
        k++) {
      double left = Vectors.clamp(1 - model.gain() / objective(point), stage, 1);
      if (model.freeSlope() > allowed) {
        model.recentre();
      }
      stage = Math.max(wanted, STAGE * stage);
      solved = model.solve((1 - OF_FREE) * left * size * stage);
    }
    // Under a very weak ridge, Hessians finish sooner than more sweeps would.
    shortfalls +=
        !solved && penalty.size() <= problem.budget().largestHessian() ? MOST_SHORTFALLS : 0;
    model.commit();
    return model.x();
  }
}
