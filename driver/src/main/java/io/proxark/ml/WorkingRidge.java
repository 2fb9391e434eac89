package io.proxark.ml;

import io.proxark.control.Status;
import io.proxark.internal.fit.Fitting;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Likelihood;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.route.Route;

/**
 * The ridge of MLlib's reweighted least squares. Each of its steps divides the loss by the sum of
 * the working weights, so it ends at the optimum for λ·m, where m is their mean at that optimum.
 */
final class WorkingRidge {
  /** The secant method needs a handful. */
  private static final int MOST_FITS = 30;

  private WorkingRidge() {}

  /** Solves log m(λ·exp(u)) = u. */
  static DropInFit.Fitted fit(Fitter fitter) {
    Design design = fitter.design();
    double tolerance = Math.sqrt(fitter.loop().options().tolerance()) / 10;
    Route route = fitter.route(null);
    double u = Math.log(design.curvature());
    double earlier = Double.NaN;
    double earlierMiss = Double.NaN;
    for (int fits = 1; ; fits++) {
      Outcome<double[]> outcome = fitter.run(route, design.penalty(Math.exp(u)));
      double miss =
          Math.log(
                  fitter
                      .objective()
                      .ground()
                      .information((Likelihood) design.family())
                      .evaluate(outcome.solution())
                      .duality()
                      .stiffness())
              - u;
      boolean solved = outcome.status() == Status.OPTIMAL;
      if (!solved || Math.abs(miss) <= tolerance || fits == MOST_FITS) {
        Status status =
            solved && !(Math.abs(miss) <= tolerance) ? Status.ITERATION_LIMIT : outcome.status();
        Outcome<LinearModel> total =
            Fitting.total(fitter, outcome.with(design.model(outcome.solution())), status);
        return DropInFit.withVariances(fitter, total, Math.exp(u), true);
      }
      double slope = (earlierMiss - miss) / (u - earlier);
      earlier = u;
      earlierMiss = miss;
      u += slope > 0 ? miss / slope : miss;
    }
  }
}
