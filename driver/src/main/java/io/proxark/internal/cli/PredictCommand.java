package io.proxark.internal.cli;

import static io.proxark.internal.check.Checks.require;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.data.Examples;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.fit.Metrics;
import io.proxark.internal.fit.Scorer;
import io.proxark.internal.fit.StoredModel;
import io.proxark.internal.io.CsvOutput;
import io.proxark.internal.io.Json;
import io.proxark.internal.io.OutputFolder;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.table.Encoder;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.io.table.Tables;
import io.proxark.internal.linear.Features;
import io.proxark.internal.linear.LinearModel;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Shared;
import java.io.StringWriter;
import java.util.List;
import java.util.Locale;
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
  private static final String FILE = "predictions.csv";

  /** Up to this many cells, the predictions come to the driver and make one file. */
  private static final long LARGEST_SINGLE_FILE = 2_000_000;

  @Option(
      names = "--model",
      required = true,
      paramLabel = "DIR",
      description = "The folder that fit wrote.")
  String model = "";

  @Option(
      names = "--data",
      required = true,
      paramLabel = "FILE",
      description = "CSV, LIBSVM or Parquet. Columns are matched by name.")
  String data = "";

  @Mixin final FormatOptions format = new FormatOptions();

  @Override
  int run(Job job) {
    require(
        !job.storage().isSame(model, run.out),
        "--out is the model's own folder, and the predictions would replace the model. Name"
            + " another");
    StoredModel stored = StoredModel.read(job.storage(), model);
    Table table = Tables.open(job.host(), data, format.toOptions());
    job.console().detected(data, table.findings());
    Encoder encoder =
        new Encoder(table, stored.schema(), stored.model().loss().kind().classifies(), true);
    return table.reading(
        () -> {
          try (Engine<Examples> engine = table.scan(encoder)) {
            return predict(job, table, engine, stored.model());
          }
        });
  }

  private int predict(Job job, Table table, Engine<Examples> engine, LinearModel fitted) {
    Scorer scorer = new Scorer(fitted);
    Shared<Scorer> shared = engine.share(scorer);
    Metrics metrics =
        engine.run(
            Round.of(
                "score", (block, memory) -> Metrics.of(shared.value(), block), Metrics::merge));
    check(job, table, metrics, fitted.features());
    if (metrics.rows() * scorer.header().size() <= LARGEST_SINGLE_FILE) {
      List<String> texts =
          engine.run(Round.list("predict", (block, memory) -> lines(shared.value(), block)));
      job.folder()
          .text(
              FILE,
              out -> {
                new CsvOutput(out).texts(scorer.header()).endRow();
                out.write(String.join("", texts));
              });
    } else {
      writeParts(job, engine, shared);
    }
    ObjectNode result =
        Json.object()
            .put("formatVersion", Job.RESULT_FORMAT_VERSION)
            .put("rows", metrics.rows())
            .put("engine", engine.platform().name());
    ObjectNode scores = result.putObject("metrics");
    job.console().summary("rows", "%d", metrics.rows());
    metrics
        .values(fitted)
        .forEach(
            (name, value) -> {
              scores.set(name, Json.of(value));
              job.console().summary(name, "%.6g", value);
            });
    job.commit(result);
    return Main.OPTIMAL;
  }

  private void check(Job job, Table table, Metrics metrics, Features features) {
    require(
        metrics.gaps().cells() == 0,
        "{}: the cell is missing ({} in all). Fill it in, or fit the model with --missing mean",
        metrics.gaps().first(),
        metrics.gaps().cells());
    require(metrics.rows() > 0, "{} has no rows", data);
    require(
        metrics.notFinite() == 0,
        "{}: {} rows have features that are missing, infinite or far too large",
        data,
        metrics.notFinite());
    int known = features.first() + features.count();
    require(
        table.mayCountFromOne() || metrics.width() == known,
        "{} has {} features, but the model has {}",
        data,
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

  private static String lines(Scorer scorer, Examples block) {
    StringWriter text = new StringWriter();
    scorer.write(block, new CsvOutput(text));
    return text.toString();
  }

  /** Each block writes its own part, with a header, where it runs. */
  private static void writeParts(Job job, Engine<Examples> engine, Shared<Scorer> scorer) {
    Storage storage = job.storage();
    String folder = job.folder().folderOfParts(FILE);
    int parts =
        engine.run(
            Round.of(
                "write predictions",
                (block, memory) -> {
                  OutputFolder.writePart(
                      storage,
                      folder,
                      String.format(Locale.ROOT, "part-%07d.csv", memory.block()),
                      out -> {
                        CsvOutput csv = new CsvOutput(out);
                        csv.texts(scorer.value().header()).endRow();
                        scorer.value().write(block, csv);
                      });
                  return 1;
                },
                Integer::sum));
    require(
        storage.list(folder).size() == parts,
        "--out must be a path that the executors share with the driver, such as one on HDFS");
  }
}
