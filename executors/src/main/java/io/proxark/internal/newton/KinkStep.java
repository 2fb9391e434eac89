package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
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
   * The near terms leave a gap of at most ‖upper − lower‖ times the dual's residual. Many rest on a
   * bound, and the others lie within, so it is about this share of that.
   */
  private static final double TYPICAL_SHARE = 0.25;

  /**
   * A variable without a ridge gets a proximal term in its place. With this share of a typical
   * term's curvature in the dual, it moves freely and hardly slows the sweeps.
   */
  private static final double FREE_SHARE = 0.005;

  /** But under a strong ridge, a slope of a hundredth must still move it by the reach. */
  private static final double LEAST_FREE = 100;

  /**
   * A sweep moves θ in proportion to the ridge. On text, these steps take as long as Newton's at
   * this ridge times the reach, and twice as long at a third of it.
   */
  private static final double WEAKEST_RIDGE = 3e-3;

  /**
   * With so few terms for each variable, those on their kinks are far from dependent. Sweeps are
   * then quick under any ridge.
   */
  private static final double FEW_TERMS_EACH = 2;

  /** A step falls short if it leaves more than this share of the least error so far. */
  private static final double PROGRESS = 0.7;

  /** After so many that do, or that unsettle more terms than there is room for, none is taken. */
  private static final int MOST_SHORTFALLS = 3;

  /** Hessians wait for so many steps at which the near terms are too many to fetch. */
  private static final int MOST_MISSES = 4;

  private final NewtonAlm.Problem problem;
  private final CoefficientPenalty penalty;
  private double leastError = Double.POSITIVE_INFINITY;
  private int shortfalls;
  private int misses;

  /** The lowest of the points that the present run of steps has seen. */
  private @Nullable Point lowest;

  KinkStep(NewtonAlm.Problem problem, CoefficientPenalty penalty) {
    this.problem = problem;
    this.penalty = penalty;
    this.shortfalls = suits(problem.shape(), problem.budget()) ? 0 : MOST_SHORTFALLS;
  }

  /**
   * The next point, if a step is taken.
   *
   * @param enough the share of the objective that may be left as a gap
   */
  Optional<Point> from(Point point, double enough) {
    Optional<Kinks> near = isInReach() ? problem.term().kinks(point.x()) : Optional.empty();
    if (near.isEmpty()) {
      misses++;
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
    return shortfalls < MOST_SHORTFALLS
        && (misses < MOST_MISSES || penalty.size() > problem.budget().largestHessian());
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

  /**
   * Whether it would replace costly steps, and the penalty is a ridge on all but a few variables.
   */
  private boolean suits(Shape shape, Budget budget) {
    return shape.kinked()
        && !shape.coupled()
        && penalty.size() > budget.hessianBesideKinks()
        && !penalty.hasKinks()
        && (penalty.mean(penalty.l2()) * shape.reach() >= WEAKEST_RIDGE
            || shape.terms() <= FEW_TERMS_EACH * penalty.size())
        && Vectors.where(penalty.size(), this::isFree).length <= budget.cheapHessian();
  }

  private boolean isFree(int j) {
    return penalty.l2()[j] == 0 && !penalty.isFixed(j);
  }

  /** Commits the new θ, and returns the new x. */
  private double[] take(Kinks near, Point point, double enough) {
    double size = problem.sizeAt(point, penalty);
    double[] x = point.x();
    double[] inverse = inverseRidge(near);
    double[] pull = Vectors.plus(point.gradient(), penalty.gradient(x));
    double[] move = Vectors.times(-1, Vectors.times(inverse, pull));
    double[] none = new double[near.slopes().length];
    CoefficientPenalty box =
        CoefficientPenalty.of(none, none, near.lower(), near.upper(), List.of());
    double[] ofDual = Vectors.times(-1, Vectors.plus(near.residuals(), near.times().apply(move)));
    double gap = Math.min(1, (point.duality().slack() - Vectors.dot(pull, move) / 2) / size);
    double wanted = Math.min(gap / 2, LAST_ACCURACY * gap > enough ? ACCURACY * gap : enough);
    double target = wanted * size / (TYPICAL_SHARE * Vectors.distance(near.upper(), near.lower()));
    double factor = Vectors.ratio(target, Vectors.norm(box.steepest(near.slopes(), ofDual)));
    double[] slopes =
        PenalizedQuadratic.minimize(
            near.gram().apply(inverse),
            ofDual,
            box,
            /* start= */ near.slopes(),
            Math.min(0.5, factor));
    near.commit().accept(slopes);
    double[] answer = near.adjoint().apply(Vectors.minus(slopes, near.slopes()));
    return Vectors.minus(Vectors.plus(x, move), Vectors.times(inverse, answer));
  }

  /** D⁻¹, which is 0 for a fixed variable. */
  private double[] inverseRidge(Kinks near) {
    double[] l2 = penalty.l2();
    double[] held = Vectors.of(l2.length, j -> l2[j] == 0 || penalty.isFixed(j) ? 0 : 1 / l2[j]);
    double[] curvatures = near.gram().apply(held).diagonal();
    Arrays.sort(curvatures);
    double free =
        Math.max(
            FREE_SHARE * curvatures[curvatures.length / 2], LEAST_FREE * problem.shape().reach());
    return Vectors.of(l2.length, j -> isFree(j) ? free : held[j]);
  }
}
