package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Status;
import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.io.table.Advisor;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Families;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.objective.Errors;
import io.proxark.internal.objective.Goodness;
import io.proxark.internal.objective.Inference;
import io.proxark.internal.objective.Objective;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.terms.Schema;
import org.jspecify.annotations.Nullable;

/** Decides whether a fit gets standard errors and a likelihood, and has them computed. */
final class Uncertainty {
  /** The status is that of the whole run, which these may have been too late for. */
  record Found(Status status, @Nullable Goodness goodness, @Nullable Inference inference) {}

  private static final String NONE = "there are no standard errors, since ";

  private final Errors asked;
  private final Advisor advisor;
  private final boolean measures;
  private final boolean infers;

  /** Refuses, before any solve, errors that the fit cannot have. */
  Uncertainty(FitRequest request, Schema schema, Fitter fitter, Advisor advisor) {
    this.asked = request.errors();
    this.advisor = advisor;
    Objective objective = fitter.objective();
    ModelSpec spec = fitter.design().spec();
    int features = fitter.design().data().features().count();
    String obstacle = objective.refusal(asked).orElse(null);
    if (request.selection().lambda().orElse(1) > 0 || spec.isCoupled() || spec.isBounded()) {
      obstacle = FitOptions.BIASED;
    } else if (!objective.isLikelihood()) {
      obstacle =
          "the "
              + Families.nameOf(spec.loss())
              + " loss has no standard errors; squared, logistic, poisson, gamma, tweedie,"
              + " negative-binomial, cox and weibull have";
    } else if (features >= FunctionBlock.LARGEST_FACTORED) {
      obstacle =
          "standard errors take under "
              + FunctionBlock.LARGEST_FACTORED
              + " features, but there are "
              + features;
    }
    require(obstacle == null || !asked.areDemanded(), "{}", obstacle);
    measures = asked != Errors.NONE && objective.isLikelihood() && objective.ground().byRows();
    infers = measures && obstacle == null;
  }

  Found of(Fitter.Solved solved, double lambda) {
    Fitter fitter = solved.fitter();
    Outcome<double[]> fit = solved.outcome();
    Status stop = measures && fit.status() == Status.OPTIMAL ? fitter.loop().interruption() : null;
    if (!measures || fit.status() != Status.OPTIMAL || stop != null) {
      if (infers) {
        advisor.warn(
            NONE + (stop == null ? "the fit is not optimal" : "the run was stopped before them"));
      }
      return new Found(stop == null ? fit.status() : stop, null, null);
    }
    Design design = fitter.design();
    CoefficientPenalty penalty = fitter.penalty(lambda);
    int end = design.data().features().first() + design.data().features().count();
    int[] variables =
        Vectors.where(
            penalty.size(), v -> !penalty.isFixed(v) && (v < end || v == penalty.size() - 1));
    Goodness goodness = fitter.objective().goodness(fit, variables);
    if (!infers) {
      boolean counted = lambda == 0 && !design.spec().isCoupled() && !design.spec().isBounded();
      return new Found(fit.status(), counted ? goodness : goodness.ofRestrained(), null);
    }
    Errors kind = asked == Errors.AUTO ? Errors.MODEL : asked;
    Inference inference =
        fitter.objective().inference(fit.solution(), variables, kind, goodness).orElse(null);
    if (inference == null) {
      advisor.warn(NONE + "some features are collinear. Leave one of them out");
    } else if (inference.kind() != kind) {
      advisor.note("the standard errors are robust ones, since fractional weights count no rows");
    }
    return new Found(fit.status(), goodness, inference);
  }
}
