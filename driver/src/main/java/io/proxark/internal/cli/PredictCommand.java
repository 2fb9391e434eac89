package io.proxark.internal.cli;

import static io.proxark.internal.check.Checks.require;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.control.Status;
import io.proxark.internal.check.Names;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.fit.LevelFiles;
import io.proxark.internal.fit.LevelJoin;
import io.proxark.internal.fit.Metrics;
import io.proxark.internal.fit.Packing;
import io.proxark.internal.fit.Predictions;
import io.proxark.internal.fit.Scored;
import io.proxark.internal.fit.StoredModel;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.Json;
import io.proxark.internal.io.Lines;
import io.proxark.internal.io.table.Encoder;
import io.proxark.internal.io.table.Schema;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.report.View;
import io.proxark.internal.round.Shared;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code proxark predict}. */
@Command(
    name = "predict",
    description = "Applies a fitted model, and scores it if the data has labels.",
    footer = {
      "%nExample:",
      "  proxark predict --model out --data datasets/diabetes.csv --out predictions"
    })
final class PredictCommand extends BaseCommand {
  /** What to do with a row that lacks a cell. */
  enum Missing {
    ERROR,
    MEAN,
    SKIP
  }

  @Option(
      names = "--model",
      required = true,
      paramLabel = "DIR",
      description = "The folder that fit wrote.")
  String model = "";

  @Mixin final SourceOptions source = new SourceOptions();

  @Option(
      names = "--keep",
      split = ",",
      paramLabel = "COLUMN",
      description = "Copy these columns, such as an id, in front of the predictions.")
  List<String> kept = new ArrayList<>();

  @Option(
      names = "--missing",
      completionCandidates = CompletionCommand.Gaps.class,
      paramLabel = "HOW",
      description =
          "For missing cells: error, fill in the mean of the model's data, or skip the row, which"
              + " gets an empty prediction. Default: mean if the fit had it, else error.")
  @Nullable String missing;

  @Option(
      names = "--output-format",
      completionCandidates = CompletionCommand.Outputs.class,
      paramLabel = "FORMAT",
      description = "csv (default) or parquet, which runs on Spark.")
  String output = "csv";

  @Mixin final FormatOptions format = new FormatOptions();

  @Override
  int run(Job job) {
    require(
        !job.storage().isSame(model, run.out),
        "--out is the model's own folder, and the predictions would replace the model. Name"
            + " another");
    Missing policy =
        missing == null
            ? null
            : Names.choose("way to treat missing cells", missing, Missing.values());
    PredictionWriter.Format written =
        Names.choose("output format", output, PredictionWriter.Format.values());
    StoredModel stored = StoredModel.read(job.storage(), model);
    Predictions predictions = new Predictions(stored.model(), kept);
    require(
        predictions.header().stream().map(name -> name.toLowerCase(Locale.ROOT)).distinct().count()
                == predictions.header().size()
            || kept.isEmpty(),
        "--keep names a column twice, or one that the predictions have themselves: {}",
        predictions.header());
    if (stored.status() != null && stored.status() != Status.OPTIMAL) {
      job.console()
          .warn(
              "the fit of this model ended with the status "
                  + stored.status()
                  + ", so it is not certified optimal");
    }
    List<LevelFiles> levels = stored.levels(job.storage(), model);
    // The levels are read where the rows are, so their size counts too.
    job.host()
        .expect(
            written == PredictionWriter.Format.PARQUET,
            levels.stream()
                .flatMap(files -> files.list().stream())
                .mapToLong(InputFile::length)
                .sum());
    Table table = source.open(job, format.toOptions().after(stored.schema().habits()));
    Schema schema = schema(job, stored, table, policy);
    Encoder encoder = Encoder.predicting(table, schema, stored.model().classes(), kept);
    Shared<LinearModel> shared = table.platform().share(stored.centred());
    return table.reading(
        () -> {
          try (Engine<Scored> rows =
                  table.scan(
                      (cursor, memory) -> Scored.of(shared.value(), encoder.run(cursor, memory)));
              LevelJoin join = new LevelJoin()) {
            rows.guard(Scored::fingerprint);
            Engine<Scored> scored = rows;
            for (int k = 0; k < schema.keys().size(); k++) {
              scored = join.add(scored, k, levels.get(k));
            }
            stored.checkUnchanged(job.storage(), model);
            Metrics metrics = Metrics.of(predictions.model(), scored);
            check(job, table, metrics, stored.model().features(), policy);
            warnOfLevels(job, metrics, stored);
            long guarded =
                new PredictionWriter(job, scored, predictions).write(written, metrics.rows());
            return report(job, metrics, stored, scored.platform().name(), guarded);
          }
        });
  }

  /** Strata only centre the risks, so a table may do without them. */
  private static Schema schema(Job job, StoredModel stored, Table table, @Nullable Missing policy) {
    Schema schema =
        policy == null ? stored.schema() : stored.schema().filling(policy == Missing.MEAN);
    if (stored.model().loss().ranksRows()
        && schema.keys().stream().anyMatch(key -> table.names().find(key.name()).isEmpty())) {
      job.console()
          .warn(
              table.source()
                  + " lacks the strata "
                  + Lines.quote(schema.keys().get(0).name())
                  + ", so each risk is relative to the mean of all rows, and does not go with a"
                  + " stratum's baseline");
      return schema.withKeys(List.of());
    }
    return schema;
  }

  private static int report(
      Job job, Metrics metrics, StoredModel stored, String engine, long guarded) {
    if (guarded > 0) {
      job.console()
          .warn(
              View.count(guarded, "cell")
                  + " got an apostrophe in front, so that a spreadsheet runs no text as a formula."
                  + " --output-format parquet keeps text as it is");
    }
    ObjectNode result =
        Json.object()
            .put("formatVersion", Job.RESULT_FORMAT_VERSION)
            .put("rows", metrics.rows())
            .put("skipped", metrics.gaps().rows())
            .put("guardedCells", guarded)
            .put("engine", engine);
    ObjectNode unknown = result.putObject("unknownLevels");
    metrics.gaps().unknown().forEach((column, tally) -> unknown.put(column, tally.count()));
    ObjectNode scores = result.putObject("metrics");
    job.console().summary("rows", "%d", metrics.rows());
    metrics
        .values(stored.model())
        .forEach(
            (name, value) -> {
              scores.set(name, Json.of(value));
              job.console().summary(name, "%.6g", value);
            });
    job.commit(result);
    return Main.OPTIMAL;
  }

  private void check(
      Job job, Table table, Metrics metrics, Features features, @Nullable Missing policy) {
    require(
        metrics.gaps().rows() == 0 || policy == Missing.SKIP,
        policy == Missing.MEAN
            ? "{} The model holds no mean for it. Fill it in, or leave such rows without a"
                + " prediction (--missing skip)"
            : "{} Fill it in, or use the mean of the model's data (--missing mean), or leave such"
                + " rows without a prediction (--missing skip)",
        Packing.describe(metrics.gaps()));
    if (metrics.gaps().rows() > 0) {
      job.console()
          .note(
              View.count(metrics.gaps().rows(), "row")
                  + " with missing cells got an empty prediction");
    }
    require(metrics.rows() > 0, "{} has no rows", table.source());
    require(
        metrics.notFinite() == 0,
        "{}: {} rows have features that are missing, infinite or far too large",
        table.source(),
        metrics.notFinite());
    int known = features.first() + features.count();
    require(
        table.mayCountFromOne() || metrics.width() == known,
        "{} has {} features, but the model has {}",
        table.source(),
        metrics.width(),
        known);
    if (metrics.width() > known) {
      job.console()
          .note("indices above " + (known - 1) + " did not occur in training, and have no effect");
    }
    if (metrics.unknownClass() > 0) {
      job.console()
          .warn(
              metrics.unknownClass()
                  + " rows have a label that is no class of the model; they count as wrong");
    }
  }

  private static void warnOfLevels(Job job, Metrics metrics, StoredModel stored) {
    metrics
        .gaps()
        .unknown()
        .forEach(
            (column, tally) ->
                job.console()
                    .warn(
                        String.format(
                            Locale.ROOT,
                            "the column %s has a level that the model does not know in %d of %d"
                                + " rows, such as %s. %s",
                            Lines.quote(column),
                            tally.count(),
                            metrics.rows(),
                            Lines.quote(tally.first()),
                            stored.keys().stream().anyMatch(key -> key.name().equals(column))
                                ? "Such a key gets the shared model"
                                : "It gets the mean effect of that column")));
  }
}
