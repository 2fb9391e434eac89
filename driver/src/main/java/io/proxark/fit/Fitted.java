package io.proxark.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Options;
import io.proxark.control.Report;
import io.proxark.control.Status;
import io.proxark.internal.check.Names;
import io.proxark.internal.fit.FitOutput;
import io.proxark.internal.fit.FitTables;
import io.proxark.internal.fit.FolderKeeper;
import io.proxark.internal.fit.ModelFolder;
import io.proxark.internal.fit.Predicting;
import io.proxark.internal.frames.FrameScoring;
import io.proxark.internal.frames.KeptTables;
import io.proxark.internal.frames.Keywords;
import io.proxark.internal.io.OutputFolder;
import io.proxark.internal.io.ResultTable;
import io.proxark.internal.io.Storage;
import io.proxark.internal.objective.Earlier;
import io.proxark.internal.report.RunReport;
import io.proxark.internal.stored.Baselines;
import io.proxark.internal.stored.KeyTerms;
import io.proxark.internal.stored.Outputs;
import io.proxark.internal.stored.StoredModel;
import io.proxark.internal.text.Json;
import io.proxark.internal.text.NameIndex;
import io.proxark.spi.InvalidInputException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A fitted model, with all that was found of it. Its {@link #toString} is the summary that the
 * command line prints.
 */
public final class Fitted {
  private final FitOutput output;
  private final StoredModel model;
  private final KeptTables tables;

  Fitted(FitOutput output, KeptTables tables) {
    this.output = output;
    this.model = output.model();
    this.tables = tables;
  }

  private static Storage storage(SparkSession spark) {
    return new Storage(spark.sessionState().newHadoopConf());
  }

  /**
   * {@return the model of a folder, which it then no longer needs}
   *
   * @param spark the session that holds its levels
   * @param folder as the command line, Python, this class or a Proxark model of Spark ML wrote it
   */
  public static Fitted load(SparkSession spark, String folder) {
    return Keywords.around(
        () -> {
          ModelFolder files = new ModelFolder(storage(spark), folder);
          FitOutput output = FitOutput.read(files);
          return new Fitted(output, KeptTables.load(spark, files, output.model()));
        });
  }

  /**
   * Writes the folder that the command line does, completely or not at all.
   *
   * @param folder the executors must share it with the driver if the model has keys or a baseline
   * @param overwrite whether to replace an earlier result there
   */
  public void save(String folder, boolean overwrite) {
    Storage storage = storage(tables.spark());
    try (OutputFolder out = new OutputFolder(storage, folder, overwrite)) {
      tables.save(model, new FolderKeeper(storage, out)::files);
      out.commit(output.write(out));
    } catch (InvalidInputException e) {
      throw Keywords.reworded(e);
    }
  }

  /** {@return how the fit ended; empty for a model that was saved without its status} */
  public Optional<Status> status() {
    return Optional.ofNullable(ModelFolder.status(model));
  }

  /** {@return what result.json holds, as maps, lists, numbers and texts} */
  public Map<String, @Nullable Object> result() {
    return new Json(output.result(), OutputFolder.RESULT, "").toMap();
  }

  /** {@return the page that the command line writes as report.html} */
  public Report report() {
    require(!output.report().isEmpty(), "this model was saved without its report");
    return new Report(output.report());
  }

  /**
   * {@return a row for each feature: its coefficient, standardError, statistic, pValue, lower and
   * upper} A fit without errors has NaN for the last five, and a multinomial one a column for each
   * class instead.
   */
  public Dataset<Row> coefficients() {
    return frame(output.tables().getOrDefault("inference", FitTables.withoutErrors(model)));
  }

  /** {@return the names that {@link #table} takes} */
  public List<String> tables() {
    return Stream.concat(
            output.tables().keySet().stream(),
            Stream.of(Baselines.FOLDER).filter(tables.parts()::containsKey))
        .toList();
  }

  /**
   * {@return one of the tables of its folder}
   *
   * @param name history, inference, path, path-coefficients, validation or baseline
   */
  public Dataset<Row> table(String name) {
    require(
        tables().contains(name),
        "this fit has no table {}; it has {}",
        Names.quote(name),
        String.join(", ", tables()));
    ResultTable small = output.tables().get(name);
    return small != null
        ? frame(small)
        : tables.frame(name, Baselines.HEADER, false).sort("stratum", "time");
  }

  private Dataset<Row> frame(ResultTable table) {
    StructType schema = new StructType();
    for (String column : table.header()) {
      schema =
          schema.add(
              column,
              schema.length() == table.text() ? DataTypes.StringType : DataTypes.DoubleType,
              false);
    }
    return tables
        .spark()
        .createDataFrame(
            table
                .lines()
                .get()
                .map(line -> RowFactory.create(table.cells(line).toArray()))
                .toList(),
            schema);
  }

  /**
   * {@return a row for each level of a key, with its coefficients and any standard deviations}
   *
   * @param key as the formula names it, such as {@code user} or {@code school:class}
   */
  public Dataset<Row> levels(String key) {
    List<String> names = model.keys().stream().map(KeyTerms::name).toList();
    require(names.contains(key), "the model has no key '{}'; its keys are {}", key, names);
    KeyTerms own = model.keys().get(names.indexOf(key));
    return tables.frame(
        own.folder(),
        own.header(model.outputs()),
        model.schema().keys().get(names.indexOf(key)).numeric());
  }

  /**
   * {@return the rows with the columns that {@code proxark predict} writes} It starts no job.
   *
   * @param data a table or a stream
   */
  public Dataset<Row> predict(Dataset<?> data) {
    return predict(data, null);
  }

  /**
   * {@return the same, with options}
   *
   * @param data a table or a stream
   * @param missing for missing cells: error, mean or skip; null for the mean if the fit had it, and
   *     else an error
   * @param times for a model of survival, those at which its curve is wanted
   */
  public Dataset<Row> predict(Dataset<?> data, @Nullable String missing, double... times) {
    return Keywords.around(
        () -> {
          require(
              output.hasSolution(),
              "the fit ended with the status {}, so it has no model",
              model.status());
          Predicting.Missing policy = Predicting.Missing.named(missing);
          StoredModel reading =
              Predicting.on(
                  model,
                  policy,
                  times.length > 0,
                  new NameIndex(List.of(data.columns())),
                  "the data",
                  new Keywords(Options.defaults().warnings()));
          return FrameScoring.apply(
              data,
              reading,
              tables,
              Outputs.of(model, times, () -> tables.baselines(times)),
              policy == Predicting.Missing.SKIP);
        });
  }

  /**
   * {@return the columns that {@link #predict} adds}
   *
   * @param times as for it
   */
  public StructType predictionSchema(double... times) {
    return FrameScoring.schema(Outputs.of(model, times, () -> new Baselines(times)));
  }

  Earlier earlier() {
    return new Earlier(model, tables::collect);
  }

  @Override
  public String toString() {
    StringBuilder text =
        new StringBuilder(
            output.summary().isEmpty()
                ? "a model with the " + model.loss() + " loss"
                : Keywords.reworded(output.summary()));
    output
        .result()
        .path("notes")
        .forEach(note -> text.append("\n").append(RunReport.line("note", note.asText())));
    return text.toString();
  }
}
