package io.proxark.internal.route;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.control.Status;
import io.proxark.internal.check.Checks;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Moments;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.keys.KeyedLoss;
import io.proxark.internal.keys.Layout;
import io.proxark.internal.keys.LevelTable;
import io.proxark.internal.keys.Noise;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.Keying;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.round.Round;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Fits a model with coefficients by key, at strengths that are given or estimated. */
public final class KeyedFitter {
  /**
   * What was found of the keys.
   *
   * @param strengths by term; infinite for a variance of zero
   * @param deviations by term, the standard deviation: that which an estimated strength stands for,
   *     or at a given one that of the levels' coefficients
   * @param origin of the strengths, as the user is told
   * @param held by key, the levels that the driver holds
   * @param own gives those of a block
   * @param predictors gives a block's η, less the shift of the response
   */
  public record Levels(
      Keying keying,
      double[] strengths,
      double[] deviations,
      String origin,
      List<LevelTable> held,
      Round.Task<Examples, LevelTable> own,
      Round.Task<Examples, double[][]> predictors) {}

  /** The shared model, with its levels. */
  public record Fit(Outcome<LinearModel> outcome, Levels levels) {}

  private final Fitter fitter;
  private final Design design;
  private final Keying keying;
  private final CoefficientPenalty shared;
  private final int[] variables;
  private final double weight;

  public KeyedFitter(Fitter fitter, double lambda) {
    this.fitter = fitter;
    this.design = fitter.design();
    this.keying = requireNonNull(design.data().keying());
    this.shared = design.penalty(Checks.nonNegative("lambda", lambda));
    this.variables = keying.layout().variables(design.units().outputs());
    this.weight = design.data().summary().weight();
    for (Keying.Key key : keying.keys()) {
      require(
          key.levels() < design.data().summary().rows() || design.family().showsOverdispersion(),
          "{}: the key '{}' has one row for every level, so its coefficients cannot be told from"
              + " noise. Name a key whose levels repeat",
          design.data().source(),
          key.name());
    }
  }

  public Fit fit() {
    double[] strengths = keying.strengths();
    double[] start = design.start();
    Status searched = Status.OPTIMAL;
    String origin = "given";
    if (strengths.length == 0) {
      Outcome<double[]> found = new StrengthSearch(this, fitter, keying).run();
      strengths = Arrays.copyOf(found.solution(), keying.sizes().length);
      start = Arrays.copyOfRange(found.solution(), strengths.length, found.solution().length);
      searched = found.status();
      fitter.loop().announce("");
      origin =
          isExact()
              ? "estimated"
              : "estimated approximately, with each level of the smaller keys taken by itself";
    }
    KeyedLoss.Setup setup = setup(strengths);
    CoefficientPenalty penalty = penalty(setup);
    Fitter keyed = new Fitter(fitter, setup);
    Route route = keyed.route(null);
    if (!fitter.loop().options().plain()) {
      route.startFrom(penalty.nearestInDomain(start));
    }
    Outcome<double[]> outcome = keyed.run(route, penalty);
    keyed.nameCollinear(penalty, outcome);
    double[] x = outcome.solution();
    List<LevelTable> held =
        IntStream.range(0, keying.keys().size()).mapToObj(key -> held(key, x)).toList();
    double[] deviations =
        keying.strengths().length == 0
            ? implied(strengths, spread(setup, x, outcome.last().objective()).dispersion())
            : observed(held, setup.levels(x));
    return new Fit(
        outcome
            .with(design.model(x))
            .withStatus(outcome.status() == Status.OPTIMAL ? searched : outcome.status()),
        new Levels(
            keying, strengths, deviations, origin, held, setup.levels(x), setup.predictors(x)));
  }

  boolean isExact() {
    return Plan.invertsLevels(variables.length);
  }

  private double[] implied(double[] strengths, double dispersion) {
    return Vectors.map(strengths, strength -> Math.sqrt(dispersion / (weight * strength)));
  }

  /** By term, the deviation of the levels' coefficients, pooled over the outputs. */
  private double[] observed(List<LevelTable> held, Round.Task<Examples, LevelTable> own) {
    Moments ofBlocks =
        fitter
            .rows()
            .run(
                Round.<Examples, Moments>of(
                    "spread of the levels",
                    (block, memory) -> own.run(block, memory).moments(),
                    Moments::merge));
    int outputs = design.units().outputs();
    DoubleStream.Builder deviations = DoubleStream.builder();
    for (int key = 0; key < held.size(); key++) {
      Moments all =
          key == keying.layout().own()
              ? held.get(key).moments().merge(ofBlocks)
              : held.get(key).moments();
      for (int at = 0; at < all.squares().length; at += outputs) {
        deviations.add(
            Math.sqrt(
                Vectors.sum(Arrays.copyOfRange(all.squares(), at, at + outputs))
                    / (outputs * all.weight())));
      }
    }
    return deviations.build().toArray();
  }

  /**
   * The size of a fit's noise.
   *
   * @param dispersion that of a row of weight 1
   * @param information as in {@link Noise}
   */
  record Spread(double dispersion, double information) {}

  /**
   * At a minimizer with this objective. The dispersion is Pearson's statistic plus Σ D u², over the
   * rows. For the squared loss that is the objective, and for others it takes a round.
   */
  Spread spread(KeyedLoss.Setup setup, double[] x, double objective) {
    long rows = design.data().summary().counted();
    if (design.family().isQuadratic() || !design.family().hasDispersion()) {
      return new Spread(
          design.family().hasDispersion() ? 2 * weight * objective / rows : 1, Double.NaN);
    }
    Noise noise = Noise.at(fitter.rows(), setup, x);
    double[] levels = Vectors.select(x, variables);
    double held =
        weight
            * Vectors.dot(
                levels, Vectors.times(Vectors.select(penalty(setup).l2(), variables), levels));
    return new Spread((noise.pearson() + noise.ridge() + held) / rows, noise.information());
  }

  KeyedLoss.Setup setup(double[] strengths) {
    return new KeyedLoss.Setup(
        fitter.loss(null),
        keying.layout(),
        Vectors.map(strengths, strength -> Math.min(strength, KeyedLoss.RIGID)),
        keying.sizes(),
        weight,
        design.curvature());
  }

  /** That of the shared coefficients, with the ridge of the held levels. */
  CoefficientPenalty penalty(KeyedLoss.Setup setup) {
    int[] terms = keying.layout().termsOfColumns();
    double[] strengths =
        Vectors.with(
            new double[shared.size()],
            variables,
            Vectors.of(
                variables.length,
                slot -> setup.strengths()[terms[slot / design.units().outputs()]]));
    double[] l2 =
        Vectors.of(shared.size(), v -> shared.l2()[v] + strengths[v] / (scale(v) * scale(v)));
    return shared.withRidge(l2).holding(v -> strengths[v] == KeyedLoss.RIGID);
  }

  private double scale(int variable) {
    return design.units().scales()[variable % design.units().width()];
  }

  private LevelTable held(int key, double[] x) {
    Layout layout = keying.layout();
    int outputs = design.units().outputs();
    int size = layout.terms()[key] * outputs;
    int first = (layout.firstColumn(key) - layout.first()) * outputs;
    double[] values =
        Vectors.of(
            layout.held()[key] * size,
            k -> x[variables[first + k]] / scale(variables[first + k]) + 0.0);
    return new LevelTable(
        keying.held().get(key).levels(), new DenseMatrix(layout.held()[key], size, values));
  }
}
