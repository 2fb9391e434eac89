package io.proxark.internal.linear;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.data.Summary;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.penalty.CoefficientPenalty;
import io.proxark.internal.rows.Coefficients;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;

/**
 * Fits at falling λ, each from the last one's solution, Hessian and working set.
 *
 * @param points in the order of the λ; fewer than asked for if the run was cut short
 */
public record RegularizationPath(Fitter fitter, List<Point> points) {
  /** Ridge alone empties the model at no finite λ, so the path starts as if for this L1 ratio. */
  private static final double SMALLEST_L1_RATIO = 1e-3;

  private static final double EMPTY_TOLERANCE = 1e-10;

  /** One fit. The solution is packed, since a path holds many. */
  public record Point(double lambda, Outcome<Coefficients> outcome) {}

  /**
   * From the smallest λ that gives the empty model, down to that times the ratio, evenly on a log
   * scale. The ratio defaults to 1e-4, or to 1e-2 if there are fewer rows than features.
   */
  public static RegularizationPath fit(Fitter fitter, int length, OptionalDouble ratio) {
    require(length >= 1, "a path needs at least one value of lambda, not {}", length);
    Design design = fitter.design();
    Summary summary = design.data().summary();
    double last = ratio.orElse(summary.rows() < summary.columns() ? 1e-2 : 1e-4);
    require(
        last > 0 && last < 1,
        "the last lambda's share of the first must be above 0 and below 1, but is {}",
        last);
    double first = largestLambda(fitter);
    return follow(
        fitter,
        fitter.route(null),
        Vectors.of(
            first > 0 ? length : 1, k -> first * Math.pow(last, k / Math.max(1.0, length - 1))));
  }

  /** At the empty model, the largest slope that a kink must hold. Couplings are left aside. */
  private static double largestLambda(Fitter fitter) {
    Design design = fitter.design();
    CoefficientPenalty unit =
        design.penalty(Math.max(design.spec().l1Ratio(), SMALLEST_L1_RATIO), 0);
    NewtonRoute route = new NewtonRoute(fitter, Couplings.none(unit.size()), null, EMPTY_TOLERANCE);
    Options options = Options.defaults().withTolerance(EMPTY_TOLERANCE).withMaxIterations(100);
    new Loop(options, new Meter(), false).run(route.toward(unit.emptied()));
    double[] pressure = unit.pressure(new double[unit.size()], route.gradient());
    return Arrays.stream(pressure).filter(Double::isFinite).max().orElse(0)
        * (1 + 100 * EMPTY_TOLERANCE);
  }

  static RegularizationPath follow(Fitter fitter, Route route, double[] lambdas) {
    List<Point> points = new ArrayList<>();
    for (double lambda : lambdas) {
      int next = points.size() + 1;
      route.foresee(
          () -> Arrays.stream(lambdas, next, lambdas.length).mapToObj(fitter.design()::penalty));
      Outcome<double[]> outcome = fitter.run(route, fitter.design().penalty(lambda));
      points.add(new Point(lambda, outcome.with(Coefficients.of(outcome.solution()))));
      if (outcome.status() != Status.OPTIMAL && outcome.status() != Status.ITERATION_LIMIT) {
        break;
      }
    }
    return new RegularizationPath(fitter, points);
  }

  public double[] lambdas() {
    return points.stream().mapToDouble(Point::lambda).toArray();
  }

  public LinearModel model(int index) {
    return fitter.design().model(points.get(index).outcome().solution().dense());
  }

  /** {@code optimal} if every fit is, and otherwise the status of the last that is not. */
  public Status status() {
    return points.stream()
        .map(point -> point.outcome().status())
        .reduce(Status.OPTIMAL, (sum, next) -> next == Status.OPTIMAL ? sum : next);
  }
}
