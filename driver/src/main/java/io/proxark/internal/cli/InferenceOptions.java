package io.proxark.internal.cli;

import static io.proxark.internal.check.Checks.require;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.control.Status;
import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.check.Names;
import io.proxark.internal.fit.Inference;
import io.proxark.internal.fit.Selection;
import io.proxark.internal.io.Json;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Families;
import io.proxark.internal.loss.Likelihood;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.report.View;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.route.Split;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code fit} that ask for standard errors, and what they write. */
final class InferenceOptions {
  @Option(
      names = "--standard-errors",
      description =
          "Write inference.csv, with standard errors and p-values as R's glm gives them. Lambda is"
              + " then 0.")
  boolean asked;

  @Option(
      names = "--robust",
      description = "The same, with errors that hold if the model's variance is wrong.")
  boolean robust;

  @Option(
      names = "--cluster",
      paramLabel = "KEY",
      description =
          "The same, with errors that hold if the rows of one level of this column are correlated.")
  @Nullable String cluster;

  private @Nullable Inference found;

  /** Why there was no time for them, if there was none. */
  private @Nullable Status stopped;

  boolean isAsked() {
    return asked || robust || cluster != null;
  }

  private Inference.Kind kind() {
    return cluster != null
        ? Inference.Kind.CLUSTERED
        : robust ? Inference.Kind.ROBUST : Inference.Kind.MODEL;
  }

  /** Refuses, before any data is read, what biases the estimates. */
  void check(Selection selection, ModelOptions model, boolean keyed, Split split) {
    require(
        !isAsked() || !(selection.lambda().orElse(1) > 0 || keyed || model.restrains()),
        "standard errors need a fit with no penalty, bound, constraint or --by: those bias the"
            + " estimates, so the usual errors and p-values would mislead. Leave them out");
    require(!isAsked() || split != Split.COLUMNS, "standard errors need the split by rows");
  }

  /** The same model, unless it can have no standard errors. */
  ModelSpec checked(ModelSpec spec, Features features) {
    if (!isAsked()) {
      return spec;
    }
    require(
        spec.loss() instanceof Likelihood || spec.loss().ranksRows(),
        "the {} loss has no standard errors; squared, logistic, poisson, gamma, tweedie,"
            + " negative-binomial and cox have",
        Families.nameOf(spec.loss()));
    require(
        features.count() < FunctionBlock.LARGEST_FACTORED,
        "standard errors take under {} features, but there are {}",
        FunctionBlock.LARGEST_FACTORED,
        features.count());
    return spec;
  }

  void compute(Fitter fitter, Outcome<LinearModel> fit, Console console) {
    if (!isAsked()) {
      return;
    }
    String none = "there are no standard errors, since ";
    if (fit.status() != Status.OPTIMAL) {
      console.warn(none + "the fit is not optimal");
      return;
    }
    stopped = fitter.loop().interruption();
    if (stopped != null) {
      console.warn(none + "the run was stopped before them");
      return;
    }
    found = Inference.of(fitter, fit.solution(), kind()).orElse(null);
    if (found == null) {
      console.warn(none + "some features are collinear. Leave one of them out");
    } else if (found.kind() != kind()) {
      console.note("the standard errors are robust ones, since fractional weights count no rows");
    }
  }

  /** That of the whole run, after a fit with this one. */
  Status status(Status ofFit) {
    return stopped == null ? ofFit : stopped;
  }

  void write(Job job, Features features, ObjectNode result) {
    Inference inference = found;
    if (inference == null) {
      return;
    }
    job.folder()
        .csv(
            "inference.csv",
            csv -> {
              csv.header("feature", "coefficient", "standardError", "statistic", "pValue");
              for (int k :
                  Vectors.where(
                      inference.errors().length, j -> !Double.isNaN(inference.errors()[j]))) {
                csv.text(k == 0 ? "(intercept)" : features.name(k - 1));
                csv.numbers(
                        inference.estimates()[k],
                        inference.errors()[k],
                        inference.statistic(k),
                        inference.pValue(k))
                    .endRow();
              }
            });
    result.put("standardErrors", Names.of(inference.kind()));
    result.set("deviance", Json.of(inference.deviance()));
    result.set("dispersion", Json.of(inference.dispersion()));
    result.set("aic", Json.of(inference.aic()));
    job.console()
        .summary(
            "inference",
            "deviance %s, dispersion %s, AIC %s; %s errors in inference.csv",
            View.rounded(inference.deviance()),
            View.rounded(inference.dispersion()),
            View.rounded(inference.aic()),
            Names.of(inference.kind()));
  }
}
