package io.proxark.internal.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.control.Status;
import io.proxark.internal.fit.CrossValidation;
import io.proxark.internal.fit.FitResult;
import io.proxark.internal.fit.FitViews;
import io.proxark.internal.fit.KeyTerms;
import io.proxark.internal.fit.RegularizationPath;
import io.proxark.internal.fit.StoredModel;
import io.proxark.internal.io.Json;
import io.proxark.internal.io.table.Schema;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Families;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.report.View;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes and summarizes the results of {@code fit}. */
record FitReport(Job job, FitResult fit, InferenceOptions inference) {
  int write(Schema schema, List<KeyTerms> keys) {
    Status status = fit.outcome().status();
    LinearModel model = fit.outcome().solution();
    View view =
        new FitViews(fit, String.valueOf(schema.label()), model.features()::name)
            .of(model, fit.lambda(), status);
    view.facts().forEach((name, fact) -> job.console().summary(name, "%s", fact));
    ObjectNode inferred = Json.object();
    inference.write(job, model.features(), inferred);
    ObjectNode result = job.report(fit.outcome(), fit.plan().methodName(), fit.engine());
    result.setAll(inferred);
    job.console()
        .summary(
            "method",
            "%s by %s: %s",
            fit.plan().methodName(),
            fit.plan().split(),
            fit.plan().reason());
    result
        .put("split", fit.plan().split().toString())
        .put("blocks", fit.blocks())
        .put("rows", fit.rows());
    result.put("loss", Families.nameOf(model.loss())).put("lambda", fit.lambda());
    if (status == Status.INFEASIBLE || status == Status.DIVERGED) {
      return job.finish(result, fit.outcome(), view);
    }

    if (model.outputs() == 1) {
      result.set("intercept", Json.of(model.intercepts()[0]));
    } else {
      ObjectNode intercepts = result.putObject("intercept");
      IntStream.range(0, model.outputs())
          .forEach(c -> intercepts.set(model.classes().get(c), Json.of(model.intercepts()[c])));
    }
    if (!model.classes().isEmpty()) {
      result.set("classes", Json.of(model.classes()));
    }
    job.folder()
        .table(
            "coefficients.csv",
            Stream.concat(Stream.of("feature"), outputNames(model).stream()).toList(),
            model.features()::name,
            model.coefficients());
    job.folder()
        .csv(
            "intercept.csv",
            csv ->
                csv.text("feature")
                    .texts(outputNames(model))
                    .endRow()
                    .text("(intercept)")
                    .numbers(model.intercepts())
                    .endRow());
    job.folder()
        .json(
            StoredModel.FILE,
            new StoredModel(
                    model, schema.withMeans(fit.means(), model.coefficients()), keys, status)
                .toJson());
    if (fit.keys() != null) {
      result.set(
          "byLambda",
          Json.of(
              fit.keyTerms().stream()
                  .map(KeyTerms::strengths)
                  .reduce(Vectors::concat)
                  .orElseThrow()));
      result.set(
          "byDeviation",
          Json.of(
              fit.keyTerms().stream()
                  .map(KeyTerms::deviations)
                  .reduce(Vectors::concat)
                  .orElseThrow()));
      result.put("byLambdaIs", fit.keys().origin());
    }
    if (fit.assessment() != null) {
      ObjectNode scores = result.putObject(fit.assessment().heldOut() ? "heldOut" : "inSample");
      fit.assessment()
          .metrics()
          .values(model)
          .forEach((name, value) -> scores.set(name, Json.of(value)));
    }
    if (fit.path() != null) {
      writePath(fit.path(), model);
    }
    if (fit.validation() != null) {
      writeValidation(fit.validation(), result);
    }

    return job.finish(result, fit.outcome(), view);
  }

  private static List<String> outputNames(LinearModel model) {
    return model.outputs() == 1 ? List.of("coefficient") : model.classes();
  }

  private static double[] row(LinearModel model, int feature) {
    return Vectors.of(model.outputs(), c -> model.coefficients()[c][feature]);
  }

  private void writePath(RegularizationPath path, LinearModel chosen) {
    List<String> intercepts =
        chosen.outputs() == 1
            ? List.of("intercept")
            : chosen.classes().stream().map(name -> "intercept_" + name).toList();
    job.folder()
        .csv(
            "path.csv",
            csv -> {
              csv.texts(List.of("lambda", "status", "objective", "gap", "iterations", "nonzeros"))
                  .texts(intercepts)
                  .endRow();
              for (int k = 0; k < path.fits().size(); k++) {
                Outcome<?> outcome = path.fits().get(k);
                LinearModel model = path.model(k);
                csv.numbers(path.lambdas()[k]).text(outcome.status().toString());
                csv.numbers(
                    outcome.last().objective(),
                    outcome.last().gap(),
                    outcome.last().iteration(),
                    (double) model.nonzeros());
                csv.numbers(model.intercepts()).endRow();
              }
            });
    job.folder()
        .csv(
            "path-coefficients.csv",
            csv -> {
              csv.text("lambda").text("feature").texts(outputNames(chosen)).endRow();
              for (int k = 0; k < path.fits().size(); k++) {
                LinearModel model = path.model(k);
                for (int f :
                    Vectors.where(
                        model.features().count(), j -> Vectors.maxAbs(row(model, j)) > 0)) {
                  csv.numbers(path.lambdas()[k])
                      .text(model.features().name(f))
                      .numbers(row(model, f))
                      .endRow();
                }
              }
            });
    double[] lambdas = path.lambdas();
    job.console()
        .summary(
            "path",
            "%d values of lambda, from %.6g to %.6g",
            lambdas.length,
            lambdas[0],
            lambdas[lambdas.length - 1]);
  }

  private void writeValidation(CrossValidation validation, ObjectNode result) {
    double[] lambdas = validation.lambdas();
    job.folder()
        .csv(
            "validation.csv",
            csv -> {
              csv.header("lambda", "meanLoss", "standardError");
              for (int k = 0; k < lambdas.length; k++) {
                csv.numbers(lambdas[k], validation.means()[k], validation.errors()[k]).endRow();
              }
            });
    int best = validation.best();
    result
        .put("bestLambda", lambdas[best])
        .put("oneStandardErrorLambda", lambdas[validation.withinOneError()]);
    job.console()
        .summary(
            "validation",
            "best lambda %.6g, with mean loss %.6g; one-standard-error lambda %.6g",
            lambdas[best],
            validation.means()[best],
            lambdas[validation.withinOneError()]);
  }
}
