package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Status;
import io.proxark.internal.data.Fold;
import io.proxark.internal.data.Summary;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.newton.Point;
import io.proxark.internal.objective.Objective;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.route.Route;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Fits at falling λ, each from the last one's solution, Hessian and working set.
 *
 * @param fits in the order of the λ; fewer than were asked for if the run was cut short
 * @param status {@code optimal} if every solve is, and otherwise that of the last which is not
 */
public record RegularizationPath(
    double[] lambdas, List<Outcome<Supplier<LinearModel>>> fits, Status status) {
  /** Ridge alone empties the model at no finite λ, so the path starts as if for this L1 ratio. */
  private static final double SMALLEST_L1_RATIO = 1e-3;

  /** The last λ over the first, as in glmnet. Wide data is interpolated sooner. */
  private static final double TALL_RATIO = 1e-4;

  private static final double WIDE_RATIO = 1e-2;

  /** The empty model is this exact, and the first λ is a hundred times as much too large. */
  private static final double EMPTY_TOLERANCE = 1e-10;

  /** The λ of a path, and the empty model that they were found from. */
  record Grid(double[] lambdas, Outcome<Point> empty) {}

  /**
   * From the smallest λ that gives the empty model, down to that times the ratio, evenly on a log
   * scale.
   */
  static Grid grid(Fitter fitter, int length, OptionalDouble ratio) {
    require(length >= 1, "a path needs at least one value of lambda, not {}", length);
    Design design = fitter.design();
    Summary summary = design.data().summary();
    double last = ratio.orElse(summary.rows() < summary.columns() ? WIDE_RATIO : TALL_RATIO);
    require(
        last > 0 && last < 1,
        "the last lambda's share of the first must be above 0 and below 1, but is {}",
        last);
    CoefficientPenalty unit =
        fitter
            .objective()
            .penalty(design.penalty(Math.max(design.spec().l1Ratio(), SMALLEST_L1_RATIO), 0));
    Outcome<Point> empty =
        fitter.fitEmpty(unit, Math.min(EMPTY_TOLERANCE, fitter.loop().options().tolerance()));
    // The largest slope that a kink must hold.
    double[] pressure = unit.pressure(new double[unit.size()], empty.solution().gradient());
    double first =
        Arrays.stream(pressure).filter(Double::isFinite).max().orElse(0)
            * (1 + 100 * EMPTY_TOLERANCE);
    return new Grid(
        Vectors.of(
            first > 0 ? length : 1, k -> first * Math.pow(last, k / Math.max(1.0, length - 1))),
        empty);
  }

  public static RegularizationPath fit(Fitter fitter, int length, OptionalDouble ratio) {
    Grid grid = grid(fitter, length, ratio);
    double[] lambdas = grid.lambdas();
    double first = lambdas[0];
    Outcome<Point> empty = grid.empty();
    Objective objective = fitter.objective();
    List<Outcome<Supplier<LinearModel>>> fits = new ArrayList<>();
    if (isCutShort(empty.status())) {
      fits.add(empty.with(new ModelSpool.Held(objective.model(empty.solution().x()))));
      return new RegularizationPath(new double[] {first}, fits, empty.status());
    }
    ModelSpool spool = new ModelSpool();
    Status status =
        follow(
            fitter,
            null,
            lambdas,
            outcome -> {
              fits.add(outcome.with(spool.keep(objective.model(outcome.solution()))));
              if (fits.size() == lambdas.length) {
                fitter.nameCollinear(first, outcome.solution());
              }
            });
    return new RegularizationPath(
        Arrays.copyOf(lambdas, fits.size()), fits, worse(empty.status(), status));
  }

  /** Hands each fit over, and returns the status of them all. The fold is null for all rows. */
  static Status follow(
      Fitter fitter, @Nullable Fold fold, double[] lambdas, Consumer<Outcome<double[]>> user) {
    Route route = fitter.route(fold);
    Status status = Status.OPTIMAL;
    for (int k = 0; k < lambdas.length && !isCutShort(status); k++) {
      int next = k + 1;
      fitter
          .loop()
          .announce(
              String.format(Locale.ROOT, "lambda %.4g (%d of %d)", lambdas[k], next, lambdas.length)
                  + (fold == null ? "" : ", fold " + (fold.index() + 1) + " of " + fold.count()));
      route.foresee(() -> Arrays.stream(lambdas, next, lambdas.length).mapToObj(fitter::penalty));
      Outcome<double[]> outcome = fitter.run(route, fitter.penalty(lambdas[k]));
      user.accept(outcome);
      Status stop = fitter.loop().interruption();
      status = worse(status, stop != null && next < lambdas.length ? stop : outcome.status());
    }
    return status;
  }

  static Status worse(Status earlier, Status later) {
    return later == Status.OPTIMAL ? earlier : later;
  }

  /** Whether no later fit is to be tried. */
  static boolean isCutShort(Status status) {
    return status != Status.OPTIMAL
        && status != Status.ITERATION_LIMIT
        && status != Status.UNBOUNDED;
  }

  LinearModel at(double lambda) {
    return model(Vectors.where(lambdas.length, k -> lambdas[k] == lambda)[0]);
  }

  public LinearModel model(int index) {
    return fits.get(index).solution().get();
  }
}
