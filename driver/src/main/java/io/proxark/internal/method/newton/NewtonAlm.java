package io.proxark.internal.method.newton;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.penalty.CoefficientPenalty;
import io.proxark.internal.penalty.Metric;
import io.proxark.internal.penalty.PenalizedQuadratic;
import io.proxark.internal.rows.HessianRequest;
import java.util.Arrays;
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
 * A smooth loss needs no multiplier, so only the first two remain.
 */
public final class NewtonAlm<P extends Composite.Point> {
  public static final String NAME = "newton-alm";

  /**
   * With a formed Hessian, steps go on until they gain this share of what the multipliers would.
   */
  private static final double EXACT_SHARE = 0.3;

  /** The accuracy of a solve by products, where the multipliers will soon change its problem. */
  private static final double AUGMENTED_FORCING = 0.2;

  /** While a step gains this share of the objective, a sampled Hessian is as good as any. */
  private static final double FAR = 1e-3;

  /** A Hessian is kept for as long as each step leaves less than this share of the residual. */
  private static final double SLOW = 0.1;

  private final Composite<P> smooth;
  private final Composite.Shape shape;
  private CoefficientPenalty penalty;
  private P point;
  private @Nullable Curvature curvature;

  /** Multiplies ‖residual‖/reach to give the proximal term δI, which vanishes at a solution. */
  private double caution;

  private double lastLength = 1;
  private double lastResidual = Double.POSITIVE_INFINITY;
  private boolean sampling;
  private Stall stall = new Stall();

  /** The steps since the multipliers changed. */
  private int innerSteps;

  /** The working set of the last step that took products. */
  private int[] multiplied = {};

  /** Evaluates the start, in one round; {@code terms} is the number of terms in φ. */
  public NewtonAlm(Composite<P> smooth, CoefficientPenalty penalty, double[] start, double terms) {
    this.smooth = smooth;
    this.shape = smooth.shape();
    this.penalty = penalty;
    this.caution = shape.quadratic() ? 0 : 0.01;
    this.sampling = shape.sampleable();
    HessianRequest request =
        isSmall(start)
            ? request(Columns.all(start.length).indices(), terms, true)
            : request(
                new WorkingSet(penalty, shape).choose(start, new double[start.length]),
                terms,
                true);
    point = smooth.evaluate(start, request);
    curvature = curvatureOf(point, request);
  }

  /**
   * Whether a rough Hessian on all variables costs little beside a pass. It needs no guess at who
   * enters.
   */
  private boolean isSmall(double[] x) {
    return x.length <= Math.min(Math.cbrt(shape.entries()), shape.largestFormed());
  }

  public P point() {
    return point;
  }

  /** Goes on from the same point, with the same Hessian, under another penalty. */
  public void setPenalty(CoefficientPenalty next) {
    penalty = next;
    stall = new Stall();
    lastResidual = Double.POSITIVE_INFINITY;
  }

  @Nullable Curvature curvature() {
    return curvature;
  }

  /** Goes on from a point that was prepared for the present penalty. */
  public void moveTo(Lookahead.Start<P> start) {
    point = start.point;
    curvature = start.curvature;
  }

  /** Starts a new outer iteration with β multiplied by the factor. */
  public void updateMultipliers(double growth) {
    innerSteps = 0;
    HessianRequest request =
        request(
            new WorkingSet(penalty, shape).choose(point.x(), point.gradient()),
            point.curvedTerms(),
            true);
    point = smooth.updateMultipliers(point.x(), growth, request);
    curvature = curvatureOf(point, request);
  }

  /** Shrinking the residual by the factor would be enough, so no product is spent on more. */
  public void step(double enough) {
    Prediction prediction = predict(enough);
    double share = curvature == null ? 1 : EXACT_SHARE;
    if (curvature == null
        && shape.augmented()
        && stall.isSeenAt(prediction.residual(), innerSteps > 1 && lastLength == 1)) {
      updateMultipliers(Stall.RELIEF);
      prediction = predict(enough);
    } else if (point.needsMultipliers()
        && prediction.gain()
            <= Math.max(share * point.multiplierGain(), rounding(point, penalty))) {
      updateMultipliers(growth());
      prediction = predict(enough);
    }
    if (!Arrays.equals(prediction.x(), point.x())) {
      correct(prediction);
    }
    innerSteps++;
  }

  /**
   * Conjugate gradients slow down like √β, so with them β grows slowly, and only while steps are
   * easy.
   */
  private double growth() {
    return curvature != null ? 3 : innerSteps <= 2 && stall.isOver() ? 2 : 1;
  }

  /**
   * x̃, with the gradient that the quadratic model expects there.
   *
   * @param gain −(∇φᵀ(x̃ − x) + g(x̃) − g(x)), which is positive unless x is optimal
   */
  private record Prediction(double[] x, double[] gradient, double gain, double residual) {}

  private Prediction predict(double enough) {
    double[] x = point.x();
    double[] steepest = penalty.steepest(x, point.gradient());
    double residual = Vectors.norm(steepest);
    if (residual == 0) {
      return new Prediction(x, point.gradient(), 0, 0);
    }
    Curvature known = curvature;
    int[] variables = known != null && known.covers(x, steepest) ? known.variables() : null;
    if (variables == null) {
      variables = new WorkingSet(penalty, shape).choose(x, point.gradient());
      HessianRequest request =
          request(variables, point.curvedTerms(), known == null || known.sampled());
      known = request == null ? null : Curvature.of(request, smooth.hessian(x, request));
      curvature = known;
    }
    if (known == null) {
      // The blocks hold a copy of the last set's columns, so it stays unless it is much too large.
      boolean serves =
          multiplied.length < 1.5 * variables.length && WorkingSet.covers(multiplied, x, steepest);
      variables = serves ? multiplied : variables;
      multiplied = variables;
    }
    double delta = caution * residual / shape.reach();
    Metric metric = known == null ? products(variables, delta) : known.metric(delta);
    double[] slopes = Vectors.select(point.gradient(), variables);
    double[] from = Vectors.select(x, variables);
    CoefficientPenalty part = penalty.restrict(variables);
    double[] to =
        PenalizedQuadratic.minimize(
            metric,
            slopes,
            part,
            from,
            known == null ? forcing(residual, enough) : Curvature.ACCURACY);
    double[] move = Vectors.minus(to, from);
    double[] expected = known == null ? slopes : Vectors.plus(slopes, metric.apply(move));
    double gain = -Vectors.dot(slopes, move) - part.change(from, to);
    return new Prediction(
        Vectors.with(x, variables, to),
        Vectors.with(point.gradient(), variables, expected),
        gain,
        residual);
  }

  /** How exactly to solve with products: the faster the last step converged, the more exactly. */
  private double forcing(double residual, double enough) {
    return shape.augmented()
        ? AUGMENTED_FORCING
        : Double.isFinite(lastResidual)
            ? Vectors.clamp(Math.max(Math.pow(residual / lastResidual, 2), enough), 2e-3, 0.1)
            : 0.1;
  }

  private Metric products(int[] variables, double delta) {
    Metric.Products hessian = smooth.hessianProducts(point.x(), variables);
    return hessian.shifted(delta + Curvature.floor(hessian.diagonal()));
  }

  private void correct(Prediction prediction) {
    double[] x = point.x();
    double[] direction = Vectors.minus(prediction.x(), x);
    double rounding = rounding(point, penalty);
    // After a short step another is likely, and then the search is the cheaper first round.
    boolean searched = lastLength < 1 && prediction.gain() > rounding;
    double length =
        searched ? LineSearch.length(smooth, penalty, x, direction, -prediction.gain()) : 1;
    for (int attempt = 0; attempt < 8; attempt++) {
      double[] trial =
          length == 1
              ? prediction.x()
              : penalty.nearestInDomain(Vectors.plus(x, length, direction));
      HessianRequest request = nextRequest(trial, prediction);
      P next = smooth.evaluate(trial, request);
      if (next.value() - point.value() + penalty.change(x, trial)
          <= rounding - 1e-4 * length * prediction.gain()) {
        accept(next, request, length);
        lastResidual = prediction.residual();
        return;
      }
      sampling &= shape.augmented();
      length =
          searched
              ? length / 4
              : Math.min(0.9, LineSearch.length(smooth, penalty, x, direction, -prediction.gain()));
      searched = true;
    }
    curvature = null;
    caution = Math.max(10 * caution, 0.01);
  }

  private void accept(P next, @Nullable HessianRequest request, double length) {
    Curvature old = curvature;
    curvature = curvatureOf(next, request);
    if (curvature == null && old != null && !shape.augmented()) {
      curvature = shape.quadratic() && !old.sampled() ? old : old.after(point, next);
    }
    point = next;
    lastLength = length;
    caution =
        length > 0.5
            ? caution / 4
            : length < 0.1 ? Math.min(Math.max(4 * caution, 1e-4), 1e3) : caution;
  }

  /** The Hessian to compute along with the next gradient, or null to keep the present one. */
  private @Nullable HessianRequest nextRequest(double[] trial, Prediction prediction) {
    Curvature known = curvature;
    boolean far = prediction.gain() > FAR * Math.abs(point.value());
    if (known == null || !wearsOut(known, far, prediction)) {
      return null;
    }
    boolean rough = far && !shape.quadratic();
    if (rough && !shape.augmented() && isSmall(trial)) {
      HessianRequest whole =
          request(Columns.all(trial.length).indices(), point.curvedTerms(), true);
      if (whole != null && whole.stride() > 1) {
        return whole;
      }
    }
    return request(
        new WorkingSet(penalty, shape).choose(trial, prediction.gradient()),
        point.curvedTerms(),
        rough || point.needsMultipliers());
  }

  /**
   * A constant Hessian serves for good if it is exact, and for two steps if it has all variables.
   */
  private boolean wearsOut(Curvature known, boolean far, Prediction prediction) {
    if (shape.quadratic()) {
      return known.sampled()
          && !(far && known.fresh() && known.variables().length == point.x().length);
    }
    boolean slow = !known.fresh() && prediction.residual() > SLOW * lastResidual;
    return shape.augmented() || far || slow || known.sampled() || lastLength < 1;
  }

  private @Nullable HessianRequest request(int[] variables, double terms, boolean rough) {
    if (variables.length > shape.largestFormed()) {
      return null;
    }
    return rough && sampling
        ? Curvature.sample(variables, terms)
        : new HessianRequest(variables, 1);
  }

  private static @Nullable Curvature curvatureOf(
      Composite.Point at, @Nullable HessianRequest request) {
    return request == null ? null : Curvature.of(request, requireNonNull(at.hessian()));
  }

  /** Changes of the objective below this are noise. */
  static double rounding(Composite.Point at, CoefficientPenalty penalty) {
    return 1e-13 * (Math.abs(at.value()) + penalty.change(new double[at.x().length], at.x()));
  }
}
