package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A step whose model keeps the kinks of the near terms, and takes the others as straight. With a
 * ridge D it is solved through its dual, a quadratic on a box:
 *
 * <ul>
 *   <li>x⁰ = x − D⁻¹(∇φ + ∇g) is best for the present slopes θ;
 *   <li>u = argmin ½uᵀAD⁻¹Aᵀu − r(x⁰)ᵀu, with θ + u within its bounds;
 *   <li>θ ← θ + u, and x ← x⁰ − D⁻¹Aᵀu.
 * </ul>
 *
 * Nothing is smoothed, so a few of these replace all the Newton steps that a growing β would take.
 */
final class KinkStep {
  /** The far terms may change sides, so a step only aims to shrink the gap by this factor. */
  private static final double ACCURACY = 0.01;

  /** Or by this one, if that may spare another fetch. */
  private static final double LAST_ACCURACY = 1e-3;

  /**
   * A variable without a ridge gets a proximal term in its place. With this share of a typical
   * term's curvature in the dual, it moves freely and hardly slows the sweeps.
   */
  private static final double FREE_SHARE = 0.05;

  /** But under a strong ridge, a slope of a hundredth must still move it by the reach. */
  private static final double LEAST_FREE = 100;

  /** The centre of that proximal term follows the variable, so many times in a step. */
  private static final int MOST_CENTRES = 10;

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
    Optional<Kinks> near =
        isInReach() && isDue(point, solved) ? problem.term().kinks(point.x()) : Optional.empty();
    lastBand = solved ? point.curvedTerms() : lastBand;
    if (near.isEmpty()) {
      return Optional.empty();
    }
    lowest = lowest == null || objective(point) < objective(lowest) ? point : lowest;
    double[] x = take(near.get(), point, enough);
    problem.schedule().setExact(true);
    Point next = problem.term().evaluate(x, null);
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
    return problem.term().evaluate(start.x(), null);
  }

  private double objective(Point point) {
    return point.duality().excess() + penalty.value(point.x());
  }

  /** Whether there is room for it, and the penalty is a ridge on all but a few variables. */
  private boolean suits(Budget budget) {
    return budget.kinks().numbers() > 0 && penalty.isRidgeButFor(budget.cheapHessian());
  }

  private boolean isFree(int j) {
    return penalty.l2()[j] == 0 && !penalty.isFixed(j);
  }

  /** Commits the new θ, and returns the new x. */
  private double[] take(Kinks near, Point point, double enough) {
    double size = problem.sizeAt(point, penalty);
    double[] x = point.x();
    double[] inverse = inverseRidge();
    double[] pull = Vectors.plus(point.gradient(), penalty.gradient(x));
    double[] move = Vectors.times(-1, Vectors.times(inverse, pull));

    double[] ofDual = Vectors.times(-1, Vectors.plus(near.residuals(), near.times().apply(move)));
    double gap = Math.min(1, (point.duality().slack() - Vectors.dot(pull, move) / 2) / size);
    boolean last = near.all() || LAST_ACCURACY * gap <= enough;
    double wanted = Math.min(gap / 2, last ? enough : ACCURACY * gap);
    double[] slopes = near.slopes().clone();
    DualDescent dual =
        new DualDescent(
            near.gram().apply(inverse), near.lower(), near.upper(), slopes, ofDual, pace);
    int[] free = Vectors.where(x.length, this::isFree);
    double allowed = wanted * point.duality().slopeSize(problem.shape().reach()) / 2;
    double[] centre = x;
    for (int k = 1; ; k++) {
      boolean solved = dual.solve(size * wanted / 2);
      double[] left =
          Vectors.plus(pull, near.adjoint().apply(Vectors.minus(slopes, near.slopes())));
      double[] reached = Vectors.minus(centre, Vectors.times(inverse, left));
      // Under a very weak ridge, Hessians finish sooner than more sweeps would.
      shortfalls += !solved && x.length <= problem.budget().largestHessian() ? MOST_SHORTFALLS : 0;
      if (!solved || k == MOST_CENTRES || Vectors.sumAbs(Vectors.select(left, free)) <= allowed) {
        near.commit().accept(slopes);
        return reached;
      }
      double[] next = Vectors.with(centre, free, Vectors.select(reached, free));
      Vectors.addTo(ofDual, -1, near.times().apply(Vectors.minus(next, centre)));
      centre = next;
    }
  }

  /** D⁻¹, which is 0 for a fixed variable. */
  private double[] inverseRidge() {
    double[] l2 = penalty.l2();
    double[] held = Vectors.of(l2.length, j -> l2[j] == 0 || penalty.isFixed(j) ? 0 : 1 / l2[j]);
    // Columns are standardized, so this sum is a term's mean curvature in the dual.
    double free = Math.max(FREE_SHARE * Vectors.sum(held), LEAST_FREE * problem.shape().reach());
    return Vectors.of(l2.length, j -> isFree(j) ? free : held[j]);
  }
}
