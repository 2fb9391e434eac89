package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * The augmented Lagrangian method (Gu, He and Yuan, Algorithm 6.1) with a growing β, whose
 * subproblem min φ(x) + g(x) is solved by a linearized PPA in a metric made for the problem:
 *
 * <ul>
 *   <li>prediction: x̃ = argmin g(z) + ∇φ(x)ᵀz + ½‖z − x‖²_M, with M the Hessian on a working set;
 *   <li>correction: x ← x + α(x̃ − x), with α = 1 unless that fails to descend;
 *   <li>once a step gains less than the multipliers would: λ ← λ̃.
 * </ul>
 *
 * A smooth loss needs no multiplier, so only the first two remain, or a {@link SecantStep} for
 * both. A kinked one may take a {@link KinkStep} for all three.
 */
public final class NewtonAlm {
  public static final String NAME = "newton-alm";

  /** The multipliers rest once their part of the error is this share of the tolerance. */
  private static final double SETTLED = 0.3;

  /** Kink steps leave no other error, so they may use this share. */
  private static final double LEFT_BY_KINKS = 0.7;

  /**
   * Steps of one round are cheap, so they go on until they gain this share of what multipliers
   * would.
   */
  private static final double EXACT_SHARE = 0.3;

  /** The accuracy of a solve by products: loose if multipliers will soon change its problem. */
  private static final double AUGMENTED_FORCING = 0.2;

  private static final double LOOSEST_FORCING = 0.1;
  private static final double TIGHTEST_FORCING = 2e-3;

  /** While a step gains this share of the objective, a sampled Hessian is as good as any. */
  private static final double FAR = 1e-3;

  /** The first proximal term, which keeps a step finite where few rows have curvature. */
  private static final double FIRST_CAUTION = 0.01;

  /** A step that fails is cut by this factor, and the caution moves by it. */
  private static final double CUT = 4;

  private static final int MOST_CUTS = 8;

  /**
   * A term with what is known of it.
   *
   * @param schedule the one from which the term reads its β
   * @param tolerance for the error that is due to the multipliers
   */
  public record Problem(
      SmoothTerm term, Shape shape, Budget budget, Schedule schedule, double tolerance) {
    public Problem plus(SmoothTerm added) {
      return new Problem(new Sum(term, added), shape, budget, schedule, tolerance);
    }

    /** What errors of the objective are relative to. */
    double sizeAt(Point point, CoefficientPenalty penalty) {
      return point.duality().size(penalty.value(point.x()), shape.reach());
    }
  }

  private final Problem problem;
  private final SmoothTerm term;
  private final Shape shape;

  private final Schedule schedule;
  private final double tolerance;
  private CoefficientPenalty wanted;
  private CoefficientPenalty penalty;
  private KinkStep kinkStep;
  private final SecantStep secantStep;
  private final Hessians hessians;

  private Point point;
  private @Nullable Slopes slopes;
  private @Nullable Curvature curvature;

  /** Multiplies ‖residual‖/reach to give the proximal term δI, which vanishes at a solution. */
  private double caution;

  private double lastLength = 1;
  private double lastResidual = Double.POSITIVE_INFINITY;

  /** Whether new multipliers would have gained more than the last step. */
  private boolean solved;

  /** Evaluates the start, in one round. */
  public NewtonAlm(Problem problem, CoefficientPenalty given, double[] start) {
    this(problem, given, start, false);
  }

  /** The same for a start near the solution, where each Hessian may serve to the end. */
  public static NewtonAlm warm(Problem problem, CoefficientPenalty given, double[] start) {
    return new NewtonAlm(problem, given, start, true);
  }

  private NewtonAlm(Problem problem, CoefficientPenalty given, double[] start, boolean warm) {
    term = problem.term();
    shape = problem.shape();

    schedule = problem.schedule();
    tolerance = problem.tolerance();

    schedule.begin(given);
    wanted = given;
    penalty = schedule.eased(given);
    this.problem = problem;
    kinkStep = new KinkStep(problem, penalty);
    secantStep = new SecantStep(problem, penalty);
    caution = shape.quadratic() ? 0 : FIRST_CAUTION;
    hessians = new Hessians(shape, problem.budget(), warm);
    HessianRequest request =
        takesSecants(start) || kinkStep.comesFirst()
            ? HessianRequest.NONE
            : hessians.first(penalty, start);

    point = term.evaluate(start, request);
    curvature = Curvature.at(point, request);
  }

  private int[] workingSet() {
    return hessians.workingSet(penalty, point.x(), point.gradient());
  }

  public Point point() {
    return point;
  }

  /** The steepest slopes at the point, which a certificate shares with the next step. */
  @SuppressWarnings("ReferenceEquality")
  public double[] steepest(CoefficientPenalty under) {
    if (slopes == null || slopes.at() != point || slopes.under() != under) {
      slopes = new Slopes(point, under, under.steepest(point.x(), point.gradient()));
    }
    return slopes.steepest();
  }

  private record Slopes(Point at, CoefficientPenalty under, double[] steepest) {}

  @Nullable Curvature curvature() {
    return curvature;
  }

  /** Goes on from the same point, with the same Hessian, under another penalty. */
  public void setPenalty(CoefficientPenalty next) {
    schedule.begin(next);
    wanted = next;
    penalty = schedule.eased(next);
    kinkStep = new KinkStep(problem, penalty);
    lastResidual = Double.POSITIVE_INFINITY;
    secantStep.setPenalty(penalty);
    solved = false;
    if (schedule.warmFactor() < 1) {
      updateMultipliers(schedule.warmFactor());
    }
  }

  /** Goes on from a point that was prepared for the present penalty. */
  public void moveTo(Lookahead.Start start) {
    point = start.point;
    curvature = start.curvature;
    secantStep.giveUp();
  }

  /**
   * Shrinking the residual by the factor would be enough, so no product is spent on more.
   *
   * @param far whether the next point may be an estimate, until {@link #sharpen} is called
   */
  public void step(double enough, boolean far) {
    Optional<Point> reached = kinkStep.from(point, LEFT_BY_KINKS * tolerance, solved);
    point = reached.orElseGet(() -> kinkStep.smoothed(point));
    if (reached.isPresent()) {
      solved = false;
      curvature = null;
      secantStep.pause();
    } else if (takesSecants(point.x())) {
      secantStep(enough, far && !shape.kinked());
    } else {
      secantStep.pause();
      sharpen();
      newtonStep(enough);
    }
    if (schedule.stepped()) {
      setPenalty(wanted);
    }
  }

  /** They cannot finish a kinked loss that is near a linear program, but a kink step can. */
  private boolean takesSecants(double[] x) {
    return secantStep.suits(x) && (!shape.kinked() || kinkStep.isInReach());
  }

  private void secantStep(double enough, boolean far) {
    if (solved) {
      term.updateMultipliers(point.x());
      schedule.sharpenForSecants();
      point = term.evaluate(point.x());
      secantStep.forgetGains();
    }
    double[] steepest = steepest(penalty);
    slopes = null;
    point = secantStep.from(point, steepest, enough, far);
    curvature = null;
    solved = needsMultipliers() && secantStep.lastGains() <= EXACT_SHARE * point.multiplierGain();
  }

  /** Evaluates the point exactly if it was an estimate, and says whether it was. */
  public boolean sharpen() {
    boolean estimated = secantStep.isEstimate(point);
    point = estimated ? term.evaluate(point.x()) : point;
    return estimated;
  }

  private void newtonStep(double enough) {
    Prediction prediction = predict(enough);
    OptionalDouble factor = shape.augmented() ? growthBefore(prediction) : OptionalDouble.empty();
    solved = factor.isPresent();
    if (factor.isPresent()) {
      updateMultipliers(factor.getAsDouble());
      prediction = predict(enough);
    }
    if (!Arrays.equals(prediction.x(), point.x())) {
      correct(prediction);
    }
  }

  /** A step on the variables without a penalty, which secants neglect; false if none is taken. */
  public boolean stepUnpenalized() {
    Optional<Point> next = secantStep.unpenalized(point);
    point = next.orElse(point);
    return next.isPresent();
  }

  /**
   * For a subproblem: steps until the residual has shrunk by the factor and the multipliers rest,
   * or until rounding ends all progress.
   */
  public double[] solve(double factor, int mostSteps) {
    double target = factor * residual();
    for (int k = 0; k < mostSteps && (residual() > target || needsMultipliers()); k++) {
      double before = residual();
      double[] from = point.x();
      step(target / before, false);
      if (!needsMultipliers()
          && Vectors.distance(from, point.x()) <= LineSearch.ROUNDING * Vectors.norm(from)) {
        break;
      }
    }
    return point.x();
  }

  private double residual() {
    return Vectors.norm(steepest(penalty));
  }

  private double size() {
    return problem.sizeAt(point, penalty);
  }

  /** Whether the multipliers, and not just x, keep the point from being good enough. */
  private boolean needsMultipliers() {
    return shape.augmented()
        && Math.max(point.duality().slack() / size(), point.duality().violation())
            > SETTLED * tolerance;
  }

  private OptionalDouble growthBefore(Prediction prediction) {
    double theirs = (curvature == null ? 1 : EXACT_SHARE) * point.multiplierGain();
    return schedule.factor(
        needsMultipliers() && prediction.gain() <= Math.max(theirs, LineSearch.ROUNDING * size()),
        curvature == null,
        prediction.residual(),
        fall(prediction));
  }

  /** The share of the residual that the last step left; NaN if that step was cut short. */
  private double fall(Prediction prediction) {
    return lastLength == 1 ? prediction.residual() / lastResidual : Double.NaN;
  }

  private void updateMultipliers(double factor) {
    HessianRequest request = hessians.request(workingSet(), point.curvedTerms(), true);
    term.updateMultipliers(point.x());
    schedule.multipliersChanged(factor);
    point = term.evaluate(point.x(), request);
    curvature = Curvature.at(point, request);
  }

  /**
   * x̃, with the gradient that the quadratic model expects there.
   *
   * @param gain −(∇φᵀ(x̃ − x) + g(x̃) − g(x)), which is positive unless x is optimal
   */
  private record Prediction(double[] x, double[] gradient, double gain, double residual) {}

  private Prediction predict(double enough) {
    double[] x = point.x();
    double[] steepest = steepest(penalty);
    double residual = Vectors.norm(steepest);
    if (residual == 0) {
      return new Prediction(x, point.gradient(), 0, 0);
    }
    int[] variables = variablesFor(steepest);
    double delta = caution * residual / shape.reach();
    Metric metric =
        curvature == null ? term.products(x, variables).definite(delta) : curvature.metric(delta);
    double[] slopes = Vectors.select(point.gradient(), variables);
    double[] from = Vectors.select(x, variables);
    CoefficientPenalty part = penalty.restrict(variables);
    double accuracy = curvature == null ? forcing(residual, enough) : Curvature.ACCURACY;
    double[] to = PenalizedQuadratic.minimize(metric, slopes, part, from, accuracy);
    double[] move = Vectors.minus(to, from);
    double[] expected = curvature == null ? slopes : Vectors.plus(slopes, metric.apply(move));
    return new Prediction(
        Vectors.with(x, variables, to),
        Vectors.with(point.gradient(), variables, expected),
        -Vectors.dot(slopes, move) - part.change(from, to),
        residual);
  }

  /** The working set, with a Hessian for it unless it is too large for one. */
  private int[] variablesFor(double[] steepest) {
    double[] x = point.x();
    if (curvature != null && WorkingSet.covers(curvature.variables(), x, steepest)) {
      return curvature.variables();
    }
    int[] chosen = workingSet();
    HessianRequest request =
        hessians.request(chosen, point.curvedTerms(), curvature == null || curvature.sampled());
    curvature = request.isNone() ? null : Curvature.of(request, term.hessian(x, request));
    return !request.isNone() ? chosen : hessians.forProducts(chosen, x, steepest);
  }

  /** Eisenstat and Walker: the faster the last step converged, the more exactly to solve. */
  private double forcing(double residual, double enough) {
    double fall = Double.isFinite(lastResidual) ? residual / lastResidual : 1;
    return shape.augmented()
        ? AUGMENTED_FORCING
        : Vectors.clamp(Math.max(fall * fall, enough), TIGHTEST_FORCING, LOOSEST_FORCING);
  }

  private void correct(Prediction prediction) {
    double[] x = point.x();
    double[] direction = Vectors.minus(prediction.x(), x);
    double gain = prediction.gain();
    // After a short step another is likely, and then the search is the cheaper first round.
    boolean searched = lastLength < 1 && gain > LineSearch.ROUNDING * size();
    double length = searched ? LineSearch.length(term, penalty, x, direction, -gain) : 1;
    for (int attempt = 0; attempt < MOST_CUTS; attempt++) {
      double[] trial =
          length == 1
              ? prediction.x()
              : penalty.nearestInDomain(Vectors.plus(x, length, direction));
      HessianRequest request = nextRequest(trial, prediction);
      schedule.fade();
      Point next = term.evaluate(trial, request);
      if (LineSearch.descends(point, next, penalty, length * gain, size())) {
        accept(next, request, length);
        lastResidual = prediction.residual();
        return;
      }
      hessians.distrustSamples();
      double best = searched ? 1 : LineSearch.length(term, penalty, x, direction, -gain);
      length = best < 1 ? best : length / CUT;
      searched = true;
    }
    curvature = null;
    caution = Math.max(CUT * caution, FIRST_CAUTION);
  }

  private void accept(Point next, HessianRequest request, double length) {
    Curvature old = curvature;
    curvature = Curvature.at(next, request);
    if (curvature == null && old != null && !shape.augmented()) {
      curvature = shape.quadratic() && !old.sampled() ? old : old.after(point, next);
    }
    point = next;
    lastLength = length;
    if (length > 2 / CUT) {
      caution /= CUT;
    } else if (length < 1 / (2 * CUT)) {
      caution = Vectors.clamp(CUT * caution, FIRST_CAUTION * FIRST_CAUTION, 1 / FIRST_CAUTION);
    }
  }

  /** The Hessian to compute along with the next gradient, or none to keep the present one. */
  private HessianRequest nextRequest(double[] trial, Prediction prediction) {
    boolean far = prediction.gain() > FAR * size();
    if (curvature == null || !hessians.wearsOut(curvature, trial.length, far, fall(prediction))) {
      return HessianRequest.NONE;
    }
    HessianRequest whole = hessians.whole(trial, point.curvedTerms(), far);
    return !whole.isNone()
        ? whole
        : hessians.after(
            curvature,
            hessians.workingSet(penalty, trial, prediction.gradient()),
            point.curvedTerms(),
            far,
            needsMultipliers());
  }
}
