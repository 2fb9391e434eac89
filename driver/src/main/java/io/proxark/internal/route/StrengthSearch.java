package io.proxark.internal.route;

import io.proxark.control.Status;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.keys.Descent;
import io.proxark.internal.keys.KeyedLoss;
import io.proxark.internal.keys.Laplace;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Iteration;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.Keying;
import io.proxark.internal.newton.Point;
import io.proxark.internal.round.BlockFiles;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;

/**
 * Estimates the strengths L of the keys' terms. At each point of a {@link Descent} it fits the
 * model, and then takes the derivative of Laplace's criterion. A solution is the strengths, and
 * then the model.
 */
final class StrengthSearch implements Iteration<double[]> {
  private static final String STATE = "strengths and model";

  /** The search ends once no strength would change by this share. */
  private static final double TOLERANCE = 1e-3;

  private static final int DEFAULT_LIMIT = 100;

  /** Each fit shrinks the residual that the change of the strengths has caused by this factor. */
  private static final double ACCURACY = 1e-3;

  private static final int MOST_NEWTON_STEPS = 50;

  /** A term with fewer degrees of freedom, which asks for fewer still, has a variance of zero. */
  private static final double LEAST_FREEDOM = 1e-2;

  /** Where the model fits exactly, a strength falls to this share of its first value. */
  private static final double WEAKEST = 1e-10;

  /**
   * Until the steps are this short, the approximate criterion points the way as well as the exact
   * one.
   */
  private static final double NEAR = 0.05;

  private final KeyedFitter keyed;
  private final Fitter fitter;
  private final double[] levels;
  private final double[] least;
  private final double[] greatest;
  private Descent descent;
  private double[] x;

  private int steps;
  private boolean exact;

  /**
   * It starts where a term varies as much as a row's noise, or without a dispersion as the spread
   * of η.
   */
  StrengthSearch(KeyedFitter keyed, Fitter fitter, Keying keying) {
    this.keyed = keyed;
    this.fitter = fitter;
    Design design = fitter.design();
    double unit =
        design.data().summary().weight()
            * (design.family().hasDispersion()
                ? 1 / design.curvature()
                : design.spread() * design.spread());
    double[] logs = Vectors.map(keying.sizes(), size -> Math.log(size * size / unit));
    least = Vectors.map(logs, log -> log + Math.log(WEAKEST));
    greatest =
        Vectors.map(
            keying.sizes(), size -> Math.log(design.curvature() * size * size / LEAST_FREEDOM));
    levels =
        keying.keys().stream()
            .flatMap(key -> key.terms().stream().map(term -> key.levels()))
            .mapToDouble(count -> (double) count * design.units().outputs())
            .toArray();
    descent =
        new Descent(
            Vectors.of(logs.length, t -> Math.min(logs[t], greatest[t])), levels, least, greatest);
    x = design.start();
    exact =
        keying.layout().columns() * design.units().outputs()
            <= fitter.plan().budget().cheapHessian();
  }

  Outcome<double[]> run() {
    Loop loop = fitter.loop();
    if (fitter.isInfeasible()) {
      return new Outcome<>(
          Status.INFEASIBLE,
          Vectors.concat(Vectors.map(descent.trial(), Math::exp), x),
          loop.progress(0, new Certificate(0, 0, 0, 0)),
          List.of());
    }
    loop.identify("blocks", fitter.engine().blocks());
    return loop.recall(earlier -> {}).orElseGet(() -> loop.remember(loop.search(this, TOLERANCE)));
  }

  @Override
  public Candidate<double[]> advance(int asked) {
    fitter.loop().announce("estimating the strengths, step " + ++steps);
    double[] logs = descent.trial();
    KeyedLoss.Setup setup = keyed.setup(Vectors.map(logs, Math::exp));
    CoefficientPenalty penalty = keyed.penalty(setup);
    NewtonRoute route = new NewtonRoute(new Fitter(fitter, setup), null);
    route.startFrom(x);
    Point point = route.settle(penalty, ACCURACY, MOST_NEWTON_STEPS);
    x = point.x();
    double objective = point.duality().objective() + penalty.value(x);
    if (fitter.loop().interruption() != null) {
      return new Candidate<>(
          Vectors.concat(setup.strengths(), x), new Certificate(objective, 1, 0, 0));
    }
    KeyedFitter.Spread spread = keyed.spread(setup, x, objective);
    double dispersion = spread.dispersion();
    Laplace laplace =
        Laplace.at(
            fitter.rows(),
            setup,
            route.term(),
            penalty,
            x,
            spread.information(),
            exact,
            fitter.plan().budget());
    // The drift goes to whichever side it is positive on.
    double[] squares =
        Vectors.of(
            logs.length,
            t ->
                Vectors.ratio(laplace.squares()[t], dispersion) + Math.max(-laplace.drift()[t], 0));
    double[] freedom =
        Vectors.of(logs.length, t -> laplace.freedom()[t] + Math.max(laplace.drift()[t], 0));
    IntPredicate vanishes =
        t ->
            !(squares[t] > freedom[t])
                && (logs[t] >= greatest[t] || laplace.freedom()[t] < LEAST_FREEDOM);
    double[] strengths =
        Vectors.of(
            logs.length, t -> vanishes.test(t) ? Double.POSITIVE_INFINITY : setup.strengths()[t]);
    double change = descent.advance(squares, freedom, vanishes);
    if (!exact && keyed.isExact() && change < NEAR) {
      exact = true;
      descent.forgetSlopes();
      change = NEAR;
    }
    return new Candidate<>(Vectors.concat(strengths, x), new Certificate(objective, change, 0, 0));
  }

  @Override
  public int taken(int asked) {
    return 1;
  }

  @Override
  public boolean solutionsLast() {
    return false;
  }

  @Override
  public int defaultLimit() {
    return DEFAULT_LIMIT;
  }

  /** The blocks keep nothing that it needs. */
  @Override
  public void restart() {}

  @Override
  public void save(Map<String, double[]> state, BlockFiles files) {
    state.put(STATE, Vectors.concat(descent.trial(), x));
  }

  @Override
  public void resume(Map<String, double[]> state, BlockFiles files) {
    double[] saved = state.getOrDefault(STATE, Vectors.concat(descent.trial(), x));
    x = Arrays.copyOfRange(saved, least.length, saved.length);
    descent = new Descent(Arrays.copyOf(saved, least.length), levels, least, greatest);
  }
}
