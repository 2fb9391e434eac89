package io.proxark.internal.route;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.HandOver;
import io.proxark.internal.loop.Iteration;
import java.util.Map;

/**
 * A run of one of the papers' methods that Newton steps finish where it cannot: along dependent or
 * separating columns without a penalty, which a first-order method hardly sees, or where a renewed
 * metric has not settled.
 */
final class Polished extends HandOver<double[]> {
  /** A run whose error has not halved in so many iterations has stalled. */
  private static final int PATIENCE = 100;

  private final SplittingRoute route;
  private final CoefficientPenalty penalty;

  private double[] best;
  private double mark = Double.POSITIVE_INFINITY;
  private int waited;

  Polished(SplittingRoute route, CoefficientPenalty penalty, Iteration<double[]> run) {
    super(run);
    this.route = route;
    this.penalty = penalty;
    this.best = route.x;
  }

  @Override
  protected boolean isSpent() {
    boolean stalled =
        waited >= PATIENCE
            && !route.options.plain()
            && (route instanceof ConsensusRoute
                || route.fitter.free().among(penalty, best).length > 0);
    if (stalled) {
      route.options.warnings().accept(route.kind + " has stalled, so Newton steps finish the fit");
    }
    return stalled;
  }

  @Override
  protected Iteration<double[]> second() {
    NewtonRoute newton = new NewtonRoute(route.fitter, route.fold);
    newton.startFrom(best);
    return newton.toward(penalty);
  }

  @Override
  public Candidate<double[]> advance(int steps) {
    route.unconfirmed = false;
    Candidate<double[]> candidate = super.advance(steps);
    route.x = candidate.solution();
    waited += route.unconfirmed ? PATIENCE / 2 : steps;
    if (candidate.certificate().error() < mark / 2 && !route.unconfirmed) {
      mark = candidate.certificate().error();
      best = route.x;
      waited = 0;
    }
    return candidate;
  }

  @Override
  protected boolean isOfSecond(Map<String, double[]> state) {
    return state.containsKey(NewtonRoute.POINT);
  }

  @Override
  public boolean solutionsLast() {
    return true;
  }
}
