package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;
import java.util.OptionalDouble;

/**
 * How β, the damping that follows its changes, and the penalty move in the course of a solve. β is
 * a multiple, the growth, of the curvature that its term would have if it were smoothed over the
 * whole data.
 */
public final class Schedule {
  /** β's factor at each update. Conjugate gradients slow down like √β, so theirs is smaller. */
  private static final double WITH_HESSIAN = 3;

  private static final double WITH_PRODUCTS = 2;

  /** Beyond these, β·r loses the digits of the multiplier. */
  private static final double LARGEST_GROWTH = 1e8;

  private static final double SMALLEST_GROWTH = 1e-5;

  /** At this growth, β·r changes no multiplier. */
  private static final double VANISHING = 1e-30;

  /** A new penalty moves the kinks that matter, so β falls back to this multiple of its least. */
  private static final double WARM_GROWTH = 100;

  /** What each evaluation leaves of the damping that new multipliers bring. */
  private static final double FADING = 0.7;

  /**
   * A kinked loss with an L1 term is close to a degenerate linear program, and steps along the
   * Hessian's null space shrink like 1/β. If two whole steps in a row change the residual by a
   * factor between these, it has stalled: β falls, and may grow again once the residual recovers.
   */
  private static final double FLAT_FROM = 0.7;

  private static final double FLAT_TO = 1.1;
  private static final double RELIEF = 0.2;
  private static final double RECOVERED = 0.02;

  /** A residual that swings for fewer steps than this is still finding its kinks. */
  private static final int CYCLE_AFTER = 8;

  /** With ten rows for each variable, no model comes near interpolating them. */
  private static final double ROWS_TO_NOT_INTERPOLATE = 10;

  /** A penalty that started too strong is divided by this, after as many steps. */
  private static final int EASING = 3;

  private final Shape shape;
  private double growth = Double.NaN;
  private double least = 1;
  private double damping;
  private double strength = 1;
  private double stalledAt = Double.POSITIVE_INFINITY;
  private int flatSteps;
  private double lastFall;
  private int steps;
  private boolean exact;

  public Schedule(Shape shape) {
    this.shape = shape;
  }

  public double growth() {
    return Double.isNaN(growth) ? 1 : growth;
  }

  /** The growth at which a kinked term is evaluated. */
  public double smoothing() {
    return exact ? VANISHING : growth();
  }

  /** Whether the multipliers are those of the present point, so that they must be its slopes. */
  void setExact(boolean value) {
    exact = value;
    damping = value ? 0 : 1;
  }

  boolean isExact() {
    return exact;
  }

  public double damping() {
    return damping;
  }

  public void resume(double savedGrowth) {
    growth = savedGrowth;
  }

  /**
   * β suits the slopes at the optimum. Where those are far below the first ones, a flat-sided loss
   * starts from a stronger penalty: else its first steps leave few rows with curvature.
   */
  void begin(CoefficientPenalty penalty) {
    least = shape.kinked() ? slopeShare(penalty) : 1;
    if (Double.isNaN(growth)) {
      growth = least;
      strength = shape.flatSided() ? 1 / slopeShare(penalty) : 1;
    }
    stalledAt = Double.POSITIVE_INFINITY;
  }

  /**
   * The slopes θ at the optimum, as a share of those at the empty model. Where a weak penalty lets
   * the model interpolate, Xᵀθ/n = −∇g gives θ ≈ l1·√n for an L1 term, and θ ≈ l2·n/d for a ridge.
   */
  private double slopeShare(CoefficientPenalty penalty) {
    double rowsEach = shape.terms() / penalty.size();
    double slopes =
        penalty.mean(penalty.l1()) * Math.sqrt(shape.terms())
            + ROWS_TO_NOT_INTERPOLATE * penalty.mean(penalty.l2()) * shape.reach() * rowsEach;
    return slopes > 0 && rowsEach <= ROWS_TO_NOT_INTERPOLATE
        ? Vectors.clamp(slopes, SMALLEST_GROWTH, 1)
        : 1;
  }

  /** The penalty for the next step. */
  CoefficientPenalty eased(CoefficientPenalty penalty) {
    return strength > 1 ? penalty.times(strength) : penalty;
  }

  /** The factor that brings β back for a new penalty; 1 or more if it may stay. */
  double warmFactor() {
    return WARM_GROWTH * least / growth;
  }

  /**
   * β's factor if the multipliers are to change before the next step.
   *
   * @param due whether they would gain more than that step
   * @param fall the share of the residual that the last step left; NaN if that step was cut short
   */
  OptionalDouble factor(boolean due, boolean byProducts, double residual, double fall) {
    // Steps may also stall by undoing each other.
    boolean flat = isFlat(fall) || (steps > CYCLE_AFTER && isFlat(Math.sqrt(fall * lastFall)));
    lastFall = fall;
    flatSteps = byProducts && steps > 1 && flat ? flatSteps + 1 : 0;
    if (flatSteps >= 2) {
      stalledAt = residual;
      return OptionalDouble.of(RELIEF);
    }
    boolean easy = steps <= 2 && residual <= RECOVERED * stalledAt;
    return due
        ? OptionalDouble.of(byProducts ? (easy ? WITH_PRODUCTS : 1) : WITH_HESSIAN)
        : OptionalDouble.empty();
  }

  private static boolean isFlat(double fall) {
    return fall > FLAT_FROM && fall < FLAT_TO;
  }

  void multipliersChanged(double factor) {
    growth = Vectors.clamp(factor * growth, least, LARGEST_GROWTH);
    damping = 1;
    steps = 0;
  }

  /** Secants need no damping, since they keep the curvature that they have seen. */
  void sharpenForSecants() {
    multipliersChanged(WITH_PRODUCTS);
    damping = 0;
  }

  void fade() {
    damping *= FADING;
  }

  /** Counts a step, and says whether the penalty was eased. */
  boolean stepped() {
    boolean eases = ++steps % EASING == 0 && strength > 1;
    strength = eases ? Math.max(1, strength / EASING) : strength;
    return eases;
  }
}
