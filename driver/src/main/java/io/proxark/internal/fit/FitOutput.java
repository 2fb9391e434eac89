package io.proxark.internal.fit;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.control.Status;
import io.proxark.internal.check.Names;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.JsonFile;
import io.proxark.internal.io.OutputFolder;
import io.proxark.internal.io.ResultTable;
import io.proxark.internal.io.Storage;
import io.proxark.internal.loss.Families;
import io.proxark.internal.objective.Goodness;
import io.proxark.internal.objective.KeyReport;
import io.proxark.internal.report.RunReport;
import io.proxark.internal.report.View;
import io.proxark.internal.stored.KeyTerms;
import io.proxark.internal.stored.ModelJson;
import io.proxark.internal.stored.StoredModel;
import io.proxark.internal.text.Json;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * All that a fit leaves in its folder, but for the tables that blocks write.
 *
 * @param tables by the names of their files, without those of the coefficients
 * @param summary as the command line prints it; empty for a model that was saved without, and so
 *     the report
 */
public record FitOutput(
    StoredModel model,
    ObjectNode result,
    Map<String, ResultTable> tables,
    String summary,
    String report) {
  private static final String SUMMARY = "summary.txt";
  private static final String REPORT = "report.html";

  public static FitOutput of(FitResult fit, Meter meter) {
    RunReport run = new RunReport(fit.outcome(), fit.plan().methodName(), fit.engine(), meter);
    Status status = fit.outcome().status();
    View view = new FitViews(fit).of(fit.model(), fit.lambda(), status);
    Map<String, ResultTable> tables = new LinkedHashMap<>(Map.of("history", run.history()));
    ObjectNode result =
        run.json()
            .put("split", fit.plan().split().toString())
            .put("blocks", fit.blocks())
            .put("rows", fit.rows())
            .put("loss", Families.nameOf(fit.model().loss()))
            .put("lambda", fit.lambda());
    StoredModel model = fit.stored();
    if (FitResult.hasSolution(status)) {
      tables.putAll(FitTables.of(fit));
      describe(fit, model, result);
    }
    return new FitOutput(
        model, result, tables, FitSummary.of(fit, view, run), run.page(view).report().html());
  }

  private static void describe(FitResult fit, StoredModel model, ObjectNode result) {
    if (fit.schema().source().formula() != null) {
      result.put("formula", fit.schema().source().formula());
    }
    if (model.outputs().isEmpty()) {
      result.set("intercept", Json.of(model.intercepts()[0]));
    } else {
      ObjectNode intercepts = result.putObject("intercept");
      IntStream.range(0, model.outputs().size())
          .forEach(c -> intercepts.set(model.outputs().get(c), Json.of(model.intercepts()[c])));
    }
    if (!model.classes().isEmpty()) {
      result.set("classes", Json.of(model.classes()));
    }
    FitFacts.parameter(fit.model()).ifPresent(name -> result.set(name, Json.of(model.parameter())));
    Goodness goodness = fit.goodness();
    if (goodness != null) {
      result.set("deviance", Json.of(goodness.deviance()));
      result.set("dispersion", Json.of(goodness.dispersion()));
      result.set("logLikelihood", Json.of(goodness.logLikelihood()));
      result.set("aic", Json.of(goodness.aic()));
    }
    if (fit.inference() != null) {
      result.put("standardErrors", Names.of(fit.inference().kind()));
    }
    KeyReport keys = fit.keys();
    if (!keys.origin().isEmpty()) {
      result.set("byLambda", Json.of(keys.all(KeyTerms::strengths)));
      result.set("byDeviation", Json.of(keys.all(KeyTerms::deviations)));
      result.set("byCorrelation", Json.of(keys.all(KeyTerms::correlations)));
      result.put("byLambdaIs", keys.origin());
    }
    if (fit.assessment() != null) {
      ObjectNode scores = result.putObject(fit.assessment().heldOut() ? "heldOut" : "inSample");
      fit.assessment()
          .metrics()
          .values(fit.model())
          .forEach((name, value) -> scores.set(name, Json.of(value)));
    }
    CrossValidation validation = fit.validation();
    if (validation != null) {
      result
          .put("bestLambda", validation.lambdas()[validation.best()])
          .put("oneStandardErrorLambda", validation.lambdas()[validation.withinOneError()]);
    }
  }

  /** Whether the model means anything. */
  public boolean hasSolution() {
    Status status = ModelFolder.status(model);
    return status == null || FitResult.hasSolution(status);
  }

  /** Writes all but result.json, and returns what that is to hold. */
  public ObjectNode write(OutputFolder folder) {
    tables.forEach((name, table) -> folder.csv(name + ".csv", table::write));
    if (hasSolution()) {
      folder.csv("coefficients.csv", FitTables.coefficients(model)::write);
      folder.csv("intercept.csv", FitTables.intercept(model)::write);
      folder.json(ModelJson.FILE, ModelJson.of(model));
    }
    if (!summary.isEmpty()) {
      folder.text(SUMMARY, out -> out.write(summary + "\n"));
    }
    if (!report.isEmpty()) {
      folder.text(REPORT, out -> out.write(report));
    }
    return result.deepCopy();
  }

  /** With whatever the folder has beside its model. */
  public static FitOutput read(ModelFolder folder) {
    Storage storage = folder.storage();
    StoredModel model = folder.read();
    String path = folder.path();
    Function<String, Optional<InputFile>> find = name -> storage.existing(path + "/" + name);
    Function<String, String> text =
        name -> find.apply(name).map(file -> text(storage, file)).orElse("");
    Map<String, ResultTable> tables = new TreeMap<>();
    FitTables.TEXT_COLUMNS.forEach(
        (name, column) ->
            find.apply(name + ".csv")
                .ifPresent(file -> tables.put(name, ResultTable.read(storage, file, column))));
    ObjectNode result =
        find.apply(OutputFolder.RESULT)
            .map(file -> JsonFile.read(storage, file).node())
            .filter(JsonNode::isObject)
            .map(ObjectNode.class::cast)
            .orElseGet(() -> Json.object().put("status", model.status()).put("loss", model.loss()));
    result.remove("files");
    return new FitOutput(
        model, result, tables, text.apply(SUMMARY).stripTrailing(), text.apply(REPORT));
  }

  private static String text(Storage storage, InputFile file) {
    try (InputStream in = storage.open(file, 0)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw Storage.unreadable(file.name(), e);
    }
  }
}
