package io.proxark.internal.frames;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.spark.Detached;
import io.proxark.internal.engine.spark.SparkEngine;
import io.proxark.internal.fit.ModelFolder;
import io.proxark.internal.fit.PartFiles;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.keys.LevelTable;
import io.proxark.internal.objective.Keeper;
import io.proxark.internal.round.Round;
import io.proxark.internal.stored.Baselines;
import io.proxark.internal.stored.KeyTerms;
import io.proxark.internal.stored.Link;
import io.proxark.internal.stored.StoredModel;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * The tables of a model that blocks have made. They stay on the executors.
 *
 * @param parts by their place in a model's folder
 */
public record KeptTables(SparkSession spark, Map<String, List<Detached<LevelTable>>> parts)
    implements Keeper {
  /** With no tables yet. */
  public KeptTables(SparkSession spark) {
    this(spark, new LinkedHashMap<>());
  }

  @Override
  public Digest keep(Engine<Examples> rows, Sheet sheet) {
    List<Detached<LevelTable>> own = new ArrayList<>();
    Digest digest = Digest.of(sheet.held());
    Round.Task<Examples, LevelTable> task = sheet.own();
    if (task != null) {
      long start = System.nanoTime();
      own.add(
          rows instanceof SparkEngine<Examples> engine
              ? engine.detach(task)
              : spread(rows.run(Round.list("collect levels", task))));
      digest =
          own.get(0)
              .run(
                  Round.<LevelTable, Digest>of(
                      "keep levels", (table, memory) -> Digest.of(table), Digest::plus))
              .plus(digest);
      rows.platform().meter().countRound("keep levels", start, 0);
    }
    if (task == null || sheet.held().count() > 0) {
      own.add(spread(List.of(sheet.held())));
    }
    parts.put(sheet.folder(), own);
    return digest;
  }

  private JavaSparkContext context() {
    return JavaSparkContext.fromSparkContext(spark.sparkContext());
  }

  private Detached<LevelTable> spread(List<LevelTable> tables) {
    return Detached.of(context(), tables, (table, memory) -> table);
  }

  /** Reads the files once, so that the model outlives them, whatever becomes of its executors. */
  public static KeptTables load(SparkSession spark, ModelFolder folder, StoredModel model) {
    KeptTables kept = new KeptTables(spark);
    for (KeyTerms key : model.keys()) {
      PartFiles files = folder.levels(model, key);
      kept.load(
          key.folder(),
          files,
          (file, memory) -> files.readLevels(file),
          count -> key.checkCount(files.folder(), count));
    }
    if (model.link() == Link.HAZARD) {
      PartFiles files = folder.baselines();
      kept.load(Baselines.FOLDER, files, (file, memory) -> files.read(file), count -> {});
    }
    folder.checkUnchanged(model);
    return kept;
  }

  private void load(
      String place, PartFiles files, Round.Task<InputFile, LevelTable> reader, LongConsumer check) {
    Detached<LevelTable> table = Detached.of(context(), files.list(), reader);
    try {
      check.accept(table.run(PartFiles.count()));
      parts.put(place, List.of(table.backedUp()));
    } finally {
      table.evict();
    }
  }

  /** Fails if lost tables cannot be made again. */
  public void checkPresent() {
    parts.values().stream().flatMap(List::stream).forEach(table -> table.run(PartFiles.count()));
  }

  /** {@code files} gives those of a table, from its place and its header. */
  public void save(StoredModel model, BiFunction<String, List<String>, PartFiles> files) {
    model
        .keys()
        .forEach(key -> save(key.folder(), files.apply(key.folder(), key.header(model.outputs()))));
    if (parts.containsKey(Baselines.FOLDER)) {
      save(Baselines.FOLDER, files.apply(Baselines.FOLDER, Baselines.HEADER));
    }
  }

  private void save(String place, PartFiles files) {
    int written = 0;
    for (Detached<LevelTable> table : of(place)) {
      int first = written;
      written +=
          table.run(
              Round.<LevelTable, Integer>of(
                  "write levels",
                  (part, memory) -> {
                    files.write(first + memory.block(), part);
                    return 1;
                  },
                  Integer::sum));
    }
    files.checkWritten(written);
  }

  private List<Detached<LevelTable>> of(String place) {
    return requireNonNull(parts.get(place), place);
  }

  private <R> R run(String place, Round<LevelTable, R> round) {
    return of(place).stream()
        .map(table -> table.run(round))
        .reduce(round.merge()::apply)
        .orElseThrow();
  }

  /** All levels of a key, on the driver. */
  public LevelTable collect(KeyTerms key) {
    List<LevelTable> all =
        run(key.folder(), Round.list("collect levels", (table, memory) -> table));
    return LevelTable.sum(all, all.get(0).values().columns());
  }

  /** What the baselines say of these times. */
  public Baselines baselines(double[] times) {
    return run(Baselines.FOLDER, PartFiles.baselines(times));
  }

  /** Makes a row of a name and its numbers. */
  private interface RowMaker extends Serializable {
    Row of(String name, double[] values);
  }

  private Dataset<Row> frame(String place, StructType schema, RowMaker maker) {
    JavaRDD<Row> rows =
        of(place).stream()
            .map(Detached::rdd)
            .reduce(JavaRDD::union)
            .orElseThrow()
            .flatMap(
                table ->
                    IntStream.range(0, table.count())
                        .mapToObj(
                            level -> maker.of(table.levels().get(level), table.values().row(level)))
                        .iterator());
    return spark.createDataFrame(rows, schema);
  }

  /** A table as its files have it. Names that are numbers are longs if all fit, else decimals. */
  public Dataset<Row> frame(String place, List<String> header, boolean numeric) {
    KeyType type =
        !numeric
            ? KeyType.TEXT
            : run(
                place,
                Round.<LevelTable, KeyType>of(
                    "type the levels",
                    (table, memory) ->
                        IntStream.range(0, table.count())
                            .mapToObj(level -> KeyType.of(table.levels().get(level)))
                            .reduce(KeyType.LONG, KeyType::or),
                    KeyType::or));
    StructType schema = new StructType().add(header.get(0), type.type(), false);
    for (String column : header.subList(1, header.size())) {
      schema = schema.add(column, DataTypes.DoubleType, false);
    }
    return frame(
        place,
        schema,
        (name, values) ->
            RowFactory.create(
                Stream.<Object>concat(Stream.of(type.value(name)), Arrays.stream(values).boxed())
                    .toArray()));
  }

  /**
   * So many numbers of a key's levels are sent to every executor, which spares the rows a shuffle.
   */
  private static final double MOST_BROADCAST = 2e6;

  /** Adds a column with the vector of each row's level, which is null where the level is unseen. */
  public Dataset<Row> join(Dataset<?> data, KeyTerms key, Column level, String output) {
    String name = output + "_level";
    Dataset<Row> known =
        frame(
            key.folder(),
            new StructType()
                .add(name, DataTypes.StringType, false)
                .add(output, SQLDataTypes.VectorType(), false),
            (text, values) -> RowFactory.create(text, new DenseVector(values)));
    boolean small = (double) key.levels() * (1 + key.terms().size()) <= MOST_BROADCAST;
    return data.withColumn(name, level)
        .join(small ? functions.broadcast(known) : known, new String[] {name}, "left")
        .drop(name);
  }
}
