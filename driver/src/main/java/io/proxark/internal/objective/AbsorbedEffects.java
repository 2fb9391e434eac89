package io.proxark.internal.objective;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Fold;
import io.proxark.internal.data.Moments;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.keys.KeyedLoss;
import io.proxark.internal.keys.LevelPrior;
import io.proxark.internal.keys.LevelRows;
import io.proxark.internal.keys.Nesting;
import io.proxark.internal.keys.Projection;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Families;
import io.proxark.internal.loss.Family;
import io.proxark.internal.loss.Squared;
import io.proxark.internal.model.Keying;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.rows.Standardization;
import io.proxark.internal.stored.KeyTerms;
import io.proxark.internal.terms.Schema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Levels without a penalty, with the standard errors of fixest. */
final class AbsorbedEffects extends Levels {
  /** The scores' error is the root of this, and clusters may add it up. */
  private static final double ACCURACY = 1e-8;

  /** The last projection, with what it is of. A quadratic loss has one for all x. */
  private record Projected(double[] x, int[] shared, Projection projection) {}

  private @Nullable Projected projected;

  /** The moments of the levels at the last x that was asked for. */
  private double[] measuredAt = {};

  private List<Moments> measured = List.of();

  AbsorbedEffects(Ground ground, Family family) {
    super(
        ground,
        family,
        new LevelPrior(requireNonNull(ground.design().data().keying()).strengths(), Map.of()),
        new KeyedLoss.LastHessian());
    require(
        design.units().outputs() == 1,
        "absorbed effects take a loss with one predictor. For several classes, write random"
            + " effects, as in (1 | g)");
  }

  @Override
  RowSum with(Family other) {
    return new AbsorbedEffects(ground, other);
  }

  /** A level that is dropped stays at 0. */
  @Override
  public CoefficientPenalty penalty(CoefficientPenalty shared) {
    double[] weights =
        keying.held().stream().map(table -> table.column(0)).reduce(new double[0], Vectors::concat);
    return super.penalty(shared).holding(v -> !isShared(v) && weights[v - layout.first()] == 0);
  }

  @Override
  public List<String> notes() {
    String dropped =
        keying.dropped()
            + " of the rows are dropped, since an absorbed level has no other row"
            + (family().hasTail() ? ", or labels that no finite effect fits" : "")
            + ". Such a level gets no effect";
    return Stream.concat(
            super.notes().stream(), Stream.of(dropped).filter(any -> keying.dropped() > 0))
        .toList();
  }

  @Override
  public double[] heldOut(Fold training, List<double[]> models) {
    require(
        !family().hasTail(),
        "a fold can leave an absorbed level without a finite effect, so the {} loss takes no"
            + " cross-validation with them. Write random effects, as in (1 | g), or give --lambda",
        Families.nameOf(family()));
    return super.heldOut(training, models);
  }

  private int[] features(int[] variables) {
    return Arrays.stream(variables).filter(v -> v < layout.first()).toArray();
  }

  private Projection projection(double[] x, int[] shared) {
    if (projected == null
        || !Arrays.equals(projected.shared, shared)
        || !(family().isQuadratic() || Arrays.equals(projected.x, x))) {
      projected = new Projected(x, shared, project(x, shared, ACCURACY));
    }
    return projected.projection;
  }

  /**
   * Of the features' parts that the effects leave. The intercept is one of the effects, and counts
   * as free of them.
   */
  @Override
  public DenseMatrix gram(int[] variables) {
    int[] features = features(variables);
    Levels squares = family().isQuadratic() ? this : new AbsorbedEffects(ground, new Squared());
    double[] start = design.start();
    DenseMatrix left =
        (squares == this ? projection(start, features) : squares.project(start, features, ACCURACY))
            .gram();
    return DenseMatrix.of(
        variables.length,
        variables.length,
        (k, l) -> Math.max(k, l) < features.length ? left.get(k, l) : k == l ? 1 : 0);
  }

  private List<Moments> moments(double[] x) {
    if (!Arrays.equals(x, measuredAt)) {
      measured = moments(new LevelRows(term(null), x, null));
      measuredAt = x;
    }
    return measured;
  }

  /** By key, the mean of its effects. */
  private double[] centres(double[] x) {
    return moments(x).stream().mapToDouble(key -> key.means()[0]).toArray();
  }

  /** The effects of each key have the mean 0, so that a new level gets the mean effect. */
  @Override
  public LinearModel model(double[] x) {
    LinearModel shared = super.model(x);
    double[] intercept = {shared.intercepts()[0] + Vectors.sum(centres(x))};
    return new LinearModel(
        shared.loss(), shared.features(), shared.classes(), shared.coefficients(), intercept);
  }

  /** The coefficients of the effects: each key after the first has one that the others span. */
  private double effects() {
    return keying.keys().stream().mapToDouble(key -> key.levels() - 1.0).sum() + 1;
  }

  @Override
  public Goodness goodness(Outcome<double[]> fit, int[] variables) {
    return goodness(fit.solution(), features(variables).length + effects());
  }

  /**
   * With n rows and K coefficients, fixest's factors: n/(n − K) for robust errors, and else (n −
   * 1)/(n − K), times G/(G − 1) for G clusters. There K leaves out the keys that are nested in
   * them.
   */
  @Override
  public Optional<Inference> inference(
      double[] x, int[] variables, Errors kind, Goodness goodness) {
    int[] features = features(variables);
    Projection projection = projection(x, features);
    double rows = (double) design.data().summary().counted();
    return Inference.inverse(
            DenseMatrix.square(Vectors.times(ground.weight(), projection.gram().values())))
        .map(
            bread -> {
              Standardization same =
                  new Standardization(new double[x.length], Vectors.filled(x.length, 1), 1);
              Sandwich sandwich =
                  new Sandwich(ground, projection.scores(term(null), x), same, features);
              double freedom = goodness.freedom();
              DenseMatrix covariance;
              if (kind == Errors.MODEL || features.length == 0) {
                double factor =
                    family().hasDispersion() ? goodness.dispersion() : (rows - 1) / freedom;
                covariance = DenseMatrix.square(Vectors.times(factor, bread.values()));
              } else if (kind == Errors.ROBUST) {
                covariance = Sandwich.around(bread, sandwich.byRow(), rows / freedom);
              } else {
                Sandwich.Clustered clustered = sandwich.byClusters();
                double nested =
                    Arrays.stream(Nesting.inClusters(ground.rows(), layout, clustered.keys()))
                        .mapToDouble(key -> keying.keys().get(key).levels() - 1.0)
                        .sum();
                covariance =
                    Sandwich.around(
                        bread,
                        clustered.meat(),
                        clustered.correction() * (rows - 1) / (freedom + nested));
                freedom = clustered.count() - 1;
              }
              return Inference.of(
                  kind,
                  design,
                  design.model(x),
                  features,
                  covariance,
                  family().hasDispersion() ? freedom : Double.POSITIVE_INFINITY);
            });
  }

  @Override
  public KeyReport keep(Keeper keeper, Schema schema, Outcome<double[]> fit) {
    double[] x = fit.solution();
    double[] deviations = observed(moments(x));
    List<KeyTerms> terms = new ArrayList<>();
    for (Keying.Counted key : keying.keys()) {
      terms.add(
          new KeyTerms(
              key.key().name(),
              key.terms(),
              key.levels(),
              new double[1],
              ofKey(deviations, terms.size()),
              new double[0],
              Double.NaN,
              false));
    }
    return keep(keeper, new LevelRows(term(null), x, null), terms, centres(x), "");
  }
}
