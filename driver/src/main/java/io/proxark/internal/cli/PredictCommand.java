package io.proxark.internal.cli;

import static io.proxark.internal.check.Checks.require;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.check.Names;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.fit.LevelJoin;
import io.proxark.internal.fit.ModelFolder;
import io.proxark.internal.fit.Packing;
import io.proxark.internal.fit.PartFiles;
import io.proxark.internal.fit.Predicting;
import io.proxark.internal.fit.Predicting.Missing;
import io.proxark.internal.fit.Predictions;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.table.ComputedTable;
import io.proxark.internal.io.table.Encoder;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.keys.LevelTable;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.report.RunReport;
import io.proxark.internal.report.View;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Shared;
import io.proxark.internal.score.Metrics;
import io.proxark.internal.score.Scored;
import io.proxark.internal.stored.Baselines;
import io.proxark.internal.stored.Outputs;
import io.proxark.internal.stored.StoredModel;
import io.proxark.internal.terms.Schema;
import io.proxark.internal.text.Json;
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
      names = "--times",
      split = ",",
      paramLabel = "T",
      description =
          "For a cox or weibull model, add the chance of lasting beyond each of these times.")
  double[] times = {};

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
    Missing policy = Missing.named(missing);
    PredictionWriter.Format written =
        Names.choose("output format", output, PredictionWriter.Format.values());
    ModelFolder folder = new ModelFolder(job.storage(), model);
    StoredModel whole = folder.read();
    Predictions predictions =
        new Predictions(Outputs.of(whole, times, () -> baselines(folder.baselines())), kept);
    require(
        predictions.header().stream().map(name -> name.toLowerCase(Locale.ROOT)).distinct().count()
                == predictions.header().size()
            || kept.isEmpty(),
        "--keep names a column twice, or one that the predictions have themselves: {}",
        predictions.header());
    List<PartFiles> levels = whole.keys().stream().map(key -> folder.levels(whole, key)).toList();
    // The levels are read where the rows are, so their size counts too.
    job.host()
        .expect(
            written == PredictionWriter.Format.PARQUET,
            levels.stream()
                .flatMap(files -> files.list().stream())
                .mapToLong(InputFile::length)
                .sum());
    Table data = source.open(job, format.toOptions().after(whole.schema().habits()));
    StoredModel stored =
        Predicting.on(whole, policy, times.length > 0, data.names(), data.source(), job.console());
    Schema schema = stored.schema();
    Table table = ComputedTable.of(data, schema.source().computed());
    LinearModel linear = LinearModel.of(stored.centred());
    Encoder encoder = Encoder.predicting(table, schema, linear.classes(), kept);
    Shared<LinearModel> shared = table.platform().share(linear);
    return table.reading(
        () -> {
          try (Engine<Scored> rows =
                  table.scan(
                      encoder.columns(),
                      (cursor, memory) -> Scored.of(shared.value(), encoder.run(cursor, memory)));
              LevelJoin join = new LevelJoin()) {
            rows.guard(Scored::fingerprint);
            Engine<Scored> scored = rows;
            for (int k = 0; k < schema.keys().size(); k++) {
              scored = join.add(scored, k, stored.keys().get(k), levels.get(k));
            }
            folder.checkUnchanged(whole);
            Metrics metrics = Metrics.of(linear, scored);
            check(job, table, metrics, linear.features(), policy);
            warnOfLevels(job, metrics, stored);
            long guarded =
                new PredictionWriter(job, scored, predictions).write(written, metrics.rows());
            return report(job, metrics, linear, scored.platform().name(), guarded);
          }
        });
  }

  /** One part is in memory at a time. */
  private Baselines baselines(PartFiles files) {
    Round<LevelTable, Baselines> round = PartFiles.baselines(times);
    return files.list().stream()
        .map(part -> round.task().run(files.read(part), new Memory(0)))
        .reduce(new Baselines(times), Baselines::merge);
  }

  private static int report(
      Job job, Metrics metrics, LinearModel model, String engine, long guarded) {
    if (guarded > 0) {
      job.console()
          .warn(
              View.count(guarded, "cell")
                  + " got an apostrophe in front, so that a spreadsheet runs no text as a formula."
                  + " --output-format parquet keeps text as it is");
    }
    ObjectNode result =
        Json.object()
            .put("formatVersion", RunReport.RESULT_FORMAT_VERSION)
            .put("rows", metrics.rows())
            .put("skipped", metrics.gaps().rows())
            .put("guardedCells", guarded)
            .put("engine", engine);
    ObjectNode unknown = result.putObject("unknownLevels");
    metrics.gaps().unknown().forEach((column, tally) -> unknown.put(column, tally.count()));
    ObjectNode scores = result.putObject("metrics");
    job.console().summary("rows", "%d", metrics.rows());
    metrics
        .values(model)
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
                            Names.quote(column),
                            tally.count(),
                            metrics.rows(),
                            Names.quote(tally.first()),
                            stored.keys().stream().anyMatch(key -> key.name().equals(column))
                                ? "Such a key gets the shared model"
                                : "It gets the mean effect of that column")));
  }
}
