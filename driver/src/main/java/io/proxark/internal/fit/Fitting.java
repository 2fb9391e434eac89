package io.proxark.internal.fit;

import static java.util.Objects.requireNonNull;

import io.proxark.control.Progress;
import io.proxark.control.Status;
import io.proxark.internal.check.Names;
import io.proxark.internal.data.Fold;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.io.table.Advisor;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.objective.Earlier;
import io.proxark.internal.objective.Keeper;
import io.proxark.internal.objective.KeyReport;
import io.proxark.internal.objective.Objective;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.route.Route;
import io.proxark.internal.score.Assessment;
import io.proxark.internal.terms.Key;
import io.proxark.internal.terms.Schema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The steps of a fit on placed rows: its λ, its solution, and all that is reported of it. */
public record Fitting(Schema schema, FitRequest request, Keeper keeper, Advisor advisor) {
  private static final int MOST_NAMES = 10;

  /**
   * The model that was chosen.
   *
   * @param solved with the status of all solves
   * @param heldOut null if the model is yet to be scored
   */
  private record Chosen(
      Fitter.Solved solved,
      double lambda,
      @Nullable RegularizationPath path,
      @Nullable CrossValidation validation,
      @Nullable Assessment heldOut) {}

  FitResult run(Fitter first) {
    Uncertainty uncertainty = new Uncertainty(request, schema, first, advisor);
    OptionalDouble lambda = request.selection().lambda();
    Chosen chosen = lambda.isPresent() ? at(first, lambda.getAsDouble()) : alongPath(first);
    Fitter fitter = chosen.solved.fitter();
    Objective objective = fitter.objective();
    objective.notes().forEach(advisor::note);
    Outcome<double[]> fit = chosen.solved.outcome();
    Status status = fit.status();
    // A path's own model has its bounds and fusions exactly, which the way back to x may round.
    Outcome<LinearModel> total =
        total(
            fitter,
            chosen.path == null || fitter.traits().keyed()
                ? chosen.solved.model()
                : fit.with(chosen.path.at(chosen.lambda)),
            status);
    Uncertainty.Found found = uncertainty.of(chosen.solved, chosen.lambda);
    KeyReport keys =
        FitResult.hasSolution(status) ? objective.keep(keeper, schema, fit) : KeyReport.NONE;
    Assessment assessment =
        chosen.validation == null && request.assesses() && !RegularizationPath.isCutShort(status)
            ? objective.assess(List.of(new Objective.Trained(null, fit.solution())))
            : chosen.heldOut;
    TrainingData data = fitter.design().data();
    Features features = total.solution().features();
    double[] means =
        Arrays.copyOf(data.summary().features().means(), features.first() + features.count());
    return new FitResult(
        total.withStatus(found.status()),
        schema,
        chosen.lambda,
        chosen.path,
        chosen.validation,
        keys,
        assessment,
        found.goodness(),
        found.inference(),
        fitter.plan(),
        fitter.engine().platform().name(),
        fitter.engine().blocks(),
        data.source(),
        data.summary().rows(),
        Arrays.copyOfRange(means, features.first(), means.length),
        Vectors.of(features.count(), fitter.design()::scale));
  }

  private Chosen at(Fitter first, double lambda) {
    // A search is not worth running twice, and a plain fit's certificate mostly shows independence.
    boolean before = first.traits().estimates() || first.traits().keyed();
    Fitter fitter = before ? independent(first, lambda, first.design().start()) : first;
    Fitter.Solved solved = solve(fitter, lambda);
    if (!before) {
      Fitter narrower = independent(fitter, lambda, solved.outcome().solution());
      solved = narrower == fitter ? solved : solve(narrower, lambda);
    }
    solved.fitter().nameCollinear(lambda, solved.outcome().solution());
    return new Chosen(solved, lambda, null, null, null);
  }

  private Fitter.Solved solve(Fitter fitter, double lambda) {
    Earlier earlier = request.start();
    if (earlier == null) {
      return fitter.solve(lambda, null);
    }
    Fitter warm = fitter.with(fitter.objective().after(earlier));
    return warm.solve(lambda, new Start(earlier).on(warm, lambda, schema));
  }

  /** With a formula or standard errors, a feature that earlier ones span is held at 0, as in R. */
  private Fitter independent(Fitter fitter, double lambda, double[] x) {
    int[] aliased =
        schema.source().formula() != null || request.errors().areDemanded()
            ? fitter.aliased(lambda, x)
            : new int[0];
    if (aliased.length == 0) {
      return fitter;
    }
    Features features = fitter.design().data().features();
    advisor.warn(
        "collinear features are held at 0, since those before them"
            + (schema.keys().stream().anyMatch(key -> key.role() == Key.Role.ABSORBED)
                ? " and the absorbed effects"
                : "")
            + (schema.sides().stratum() != null ? " and the strata" : "")
            + " tell all that they do: "
            + Arrays.stream(aliased)
                .limit(MOST_NAMES)
                .mapToObj(features::name)
                .map(Names::quote)
                .collect(Collectors.joining(", "))
            + (aliased.length > MOST_NAMES
                ? " and " + (aliased.length - MOST_NAMES) + " more"
                : ""));
    return fitter.without(aliased);
  }

  /**
   * Any θ is estimated once, with the weakest penalty, and then holds for the path and its folds.
   */
  private Chosen alongPath(Fitter first) {
    Selection selection = request.selection();
    Loop loop = first.loop();
    Fitter fitter = first;
    Status status = Status.OPTIMAL;
    if (first.traits().estimates()) {
      double[] lambdas =
          RegularizationPath.grid(first, selection.pathLength(), selection.lastRatio()).lambdas();
      Earlier earlier = request.start();
      Fitter guess = earlier == null ? first : first.with(first.objective().after(earlier));
      Fitter.Solved estimated = guess.estimate(lambdas[lambdas.length - 1], first.design().start());
      fitter = estimated.fitter().with(estimated.fitter().objective().settled());
      status = estimated.outcome().status();
    }
    RegularizationPath path =
        RegularizationPath.fit(fitter, selection.pathLength(), selection.lastRatio());
    status = RegularizationPath.worse(status, path.status());
    CrossValidation validation = null;
    int chosen = path.fits().size() - 1;
    List<Fold> folds = List.of();
    if (selection.folds() > 0 && !RegularizationPath.isCutShort(status)) {
      Status stop = loop.interruption();
      folds =
          CrossValidation.folds(
              fitter.rows(), fitter.design().response(), selection.folds(), selection.seed());
      validation = stop == null ? CrossValidation.of(fitter, path.lambdas(), folds) : null;
      status =
          RegularizationPath.worse(
              status, validation == null ? requireNonNull(stop) : validation.status());
      validation = RegularizationPath.isCutShort(status) ? null : validation;
    }
    if (validation != null) {
      chosen = selection.simplest() ? validation.withinOneError() : validation.best();
      validation.doubt().ifPresent(loop.options().warnings());
    }
    double lambda = path.lambdas()[chosen];
    Outcome<double[]> fit =
        path.fits().get(chosen).with(fitter.objective().variables(path.model(chosen)));
    List<Objective.Trained> trained = new ArrayList<>();
    for (int f = 0;
        validation != null && f < folds.size() && !RegularizationPath.isCutShort(status);
        f++) {
      Status stop = loop.interruption();
      Outcome<double[]> own =
          stop == null ? again(fitter, folds.get(f), lambda, fit.solution()) : fit.withStatus(stop);
      status = RegularizationPath.worse(status, own.status());
      trained.add(new Objective.Trained(folds.get(f), own.solution()));
    }
    if (fitter.traits().keyed() && !RegularizationPath.isCutShort(status)) {
      // The path keeps only the shared coefficients.
      fit = again(fitter, null, lambda, fit.solution());
      status = RegularizationPath.worse(status, fit.status());
    }
    boolean scored = !trained.isEmpty() && !RegularizationPath.isCutShort(status);
    return new Chosen(
        new Fitter.Solved(fitter, fit.withStatus(status)),
        lambda,
        path,
        validation,
        scored ? fitter.objective().assess(trained) : null);
  }

  /** Fits some rows at the chosen λ, from the model of all rows. */
  private static Outcome<double[]> again(
      Fitter fitter, @Nullable Fold fold, double lambda, double[] x) {
    CoefficientPenalty penalty = fitter.penalty(lambda);
    Route route = fitter.route(fold);
    route.startFrom(penalty.nearestInDomain(x));
    return fitter.loop().aside(route.toward(penalty), fitter.loop().options().tolerance());
  }

  /** With the status, the iterations, the rounds and the time of all solves. */
  public static Outcome<LinearModel> total(Fitter fitter, Outcome<LinearModel> fit, Status status) {
    Progress last = fit.last();
    Certificate certificate =
        new Certificate(last.objective(), last.gap(), last.primalResidual(), last.dualResidual());
    return new Outcome<>(
        status,
        fit.solution(),
        fitter.loop().progress(fitter.loop().iterations(), certificate),
        fit.history());
  }
}
