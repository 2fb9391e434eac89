package io.proxark.ml;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.data.Examples;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.spark.Detached;
import io.proxark.internal.engine.spark.SparkEngine;
import io.proxark.internal.fit.ByKey;
import io.proxark.internal.fit.KeyTerms;
import io.proxark.internal.fit.LevelFiles;
import io.proxark.internal.fit.StoredModel;
import io.proxark.internal.io.Cells;
import io.proxark.internal.io.NumberStyle;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.table.Collation;
import io.proxark.internal.io.table.LevelIndex;
import io.proxark.internal.io.table.Schema;
import io.proxark.internal.keys.LevelTable;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.round.Round;
import io.proxark.internal.route.KeyedFitter;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.api.java.UDF3;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * The levels of a model's keys. They stay on the executors, and meet the rows in a join.
 *
 * @param tables by key, its parts
 */
record ModelLevels(
    SparkSession spark,
    List<Schema.Key> keys,
    List<KeyTerms> terms,
    List<List<Detached<LevelTable>>> tables) {
  /** Takes the levels over from a fit. */
  static final class Keeper implements ByKey.Store {
    private final SparkSession spark;
    private final List<Schema.Key> keys;
    private @Nullable ModelLevels kept;

    Keeper(SparkSession spark, List<Schema.Key> keys) {
      this.spark = spark;
      this.keys = keys;
    }

    @Override
    public LevelTable keep(
        Engine<Examples> rows,
        KeyedFitter.Levels levels,
        List<KeyTerms> terms,
        LinearModel shared) {
      long start = System.nanoTime();
      Detached<LevelTable> own =
          rows instanceof SparkEngine<Examples> engine
              ? engine.detach(levels.own())
              : spread(rows.run(Round.list("collect levels", levels.own())));
      LevelTable extremes =
          own.run(ByKey.<LevelTable>extremes("keep levels", (table, memory) -> table));
      rows.platform().meter().countRound("keep levels", start, 0);
      List<List<Detached<LevelTable>>> tables = new ArrayList<>();
      for (LevelTable held : levels.held()) {
        Detached<LevelTable> part = spread(List.of(held));
        tables.add(
            tables.size() == levels.keying().layout().own() ? List.of(own, part) : List.of(part));
      }
      kept = new ModelLevels(spark, keys, terms, tables);
      return extremes;
    }

    private Detached<LevelTable> spread(List<LevelTable> tables) {
      return Detached.of(
          JavaSparkContext.fromSparkContext(spark.sparkContext()),
          tables,
          (table, memory) -> table);
    }

    @Nullable ModelLevels kept() {
      return kept;
    }
  }

  /** Reads the files once, so that the model outlives them, whatever becomes of its executors. */
  static ModelLevels load(SparkSession spark, StoredModel stored, List<LevelFiles> files) {
    List<List<Detached<LevelTable>>> tables = new ArrayList<>();
    for (LevelFiles own : files) {
      Detached<LevelTable> table =
          Detached.of(
              JavaSparkContext.fromSparkContext(spark.sparkContext()),
              own.list(),
              (file, memory) -> own.read(file));
      try {
        own.checkCount(table.run(LevelFiles.count()));
        tables.add(List.of(table.backedUp()));
      } finally {
        table.evict();
      }
    }
    return new ModelLevels(spark, stored.schema().keys(), stored.keys(), tables);
  }

  /** Fails if lost levels cannot be made again. */
  void checkPresent() {
    tables.stream().flatMap(List::stream).forEach(table -> table.run(LevelFiles.count()));
  }

  void save(Storage storage, String folder, LinearModel model) {
    for (int k = 0; k < keys.size(); k++) {
      LevelFiles files =
          LevelFiles.of(storage, folder + "/" + LevelFiles.FOLDER, terms.get(k), model);
      int parts = 0;
      for (Detached<LevelTable> table : tables.get(k)) {
        int first = parts;
        parts +=
            table.run(
                Round.<LevelTable, Integer>of(
                    "write levels",
                    (part, memory) -> {
                      files.write(first + memory.block(), part);
                      return 1;
                    },
                    Integer::sum));
      }
      files.checkWritten(parts);
    }
  }

  int position(String key) {
    List<String> names = keys.stream().map(Schema.Key::name).toList();
    require(names.contains(key), "the model has no key '{}'; its keys are {}", key, names);
    return names.indexOf(key);
  }

  /** Makes a row of a level's name and its coefficients. */
  private interface RowMaker extends Serializable {
    Row of(String name, double[] values);
  }

  private Dataset<Row> frame(int key, StructType schema, RowMaker maker) {
    JavaRDD<Row> rows =
        tables.get(key).stream()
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

  /**
   * The key, and then a column for each coefficient. Numbers are longs if all fit, else decimals.
   */
  Dataset<Row> frame(int key, LinearModel model) {
    KeyType type = keys.get(key).numeric() ? typeOf(key) : KeyType.TEXT;
    StructType schema = new StructType().add(keys.get(key).name(), type.type(), false);
    for (String column : terms.get(key).columns(model)) {
      schema = schema.add(column, DataTypes.DoubleType, false);
    }
    return frame(
        key,
        schema,
        (name, values) ->
            RowFactory.create(
                Stream.<Object>concat(Stream.of(type.value(name)), Arrays.stream(values).boxed())
                    .toArray()));
  }

  private KeyType typeOf(int key) {
    Round<LevelTable, KeyType> widest =
        Round.of(
            "type the levels",
            (table, memory) ->
                IntStream.range(0, table.count())
                    .mapToObj(level -> KeyType.of(table.levels().get(level)))
                    .reduce(KeyType.LONG, KeyType::or),
            KeyType::or);
    return tables.get(key).stream()
        .map(table -> table.run(widest))
        .reduce(KeyType.LONG, KeyType::or);
  }

  /**
   * Adds a column with the coefficients of each row's level, which is null where the level is
   * unseen.
   */
  Dataset<Row> join(Dataset<?> data, int key, String output) {
    String level = Uids.random("level");
    Dataset<Row> known =
        frame(
            key,
            new StructType()
                .add(level, DataTypes.StringType, false)
                .add(output, SQLDataTypes.VectorType(), false),
            (name, values) -> RowFactory.create(name, new DenseVector(values)));
    boolean numeric = keys.get(key).numeric();
    Column column = Training.select(data, keys.get(key).name());
    Collation collation = Collation.of(data.select(column).schema().fields()[0].dataType());
    UDF1<@Nullable String, @Nullable String> naming =
        text ->
            text == null
                ? null
                : LevelIndex.nameOf(
                    collation.fold(Cells.trim(text)),
                    () -> LevelIndex.orTruth(NumberStyle.PLAIN.parse(Cells.trim(text)), text),
                    numeric);
    Column name = functions.udf(naming, DataTypes.StringType).apply(column.cast("string"));
    return data.withColumn(level, name).join(known, new String[] {level}, "left").drop(level);
  }

  /**
   * Adds each row's levels to the last entries of a vector column, which are one for each output.
   */
  Dataset<Row> addTo(Dataset<Row> data, String vector, int outputs) {
    Dataset<Row> sum = data;
    for (int k = 0; k < keys.size(); k++) {
      String key = keys.get(k).name();
      String slopes = keys.get(k).slopeVector();
      String own = Uids.random("own");
      UDF3<Vector, @Nullable Vector, @Nullable Vector, Vector> add =
          (row, values, z) -> values == null ? row : plus(row, values, z, outputs, key);
      sum = join(sum, k, own);
      Column z =
          slopes == null
              ? functions.lit(null).cast(SQLDataTypes.VectorType())
              : asVector(sum, slopes);
      sum =
          sum.withColumn(
                  vector,
                  functions
                      .udf(add, SQLDataTypes.VectorType())
                      .apply(functions.col(vector), functions.col(own), z))
              .drop(own);
    }
    return sum;
  }

  private static Column asVector(Dataset<Row> data, String name) {
    Column column = Training.select(data, name);
    return data.select(column).schema().fields()[0].dataType() instanceof ArrayType
        ? org.apache.spark.ml.functions.array_to_vector(column)
        : column;
  }

  private static Vector plus(
      Vector row, Vector values, @Nullable Vector slopes, int outputs, String key) {
    double[] z =
        Vectors.concat(new double[] {1}, slopes == null ? new double[0] : slopes.toArray());
    require(
        z.length * outputs == values.size(),
        "a row has {} slopes for the key '{}', but the model has {}",
        z.length - 1,
        key,
        values.size() / outputs - 1);
    SparseVector sparse = (SparseVector) row;
    double[] entries = sparse.values().clone();
    for (int a = 0; a < values.size(); a++) {
      entries[entries.length - outputs + a % outputs] += values.apply(a) * z[a / outputs];
    }
    return new SparseVector(sparse.size(), sparse.indices(), entries);
  }
}
