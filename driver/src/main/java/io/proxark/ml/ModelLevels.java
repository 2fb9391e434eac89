package io.proxark.ml;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.frames.KeptTables;
import io.proxark.internal.io.table.Collation;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.stored.KeyTerms;
import io.proxark.internal.terms.Key;
import io.proxark.internal.text.Cells;
import io.proxark.internal.text.LevelIndex;
import io.proxark.internal.text.NumberStyle;
import java.util.List;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.api.java.UDF3;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** The levels of a model's keys. They stay on the executors, and meet the rows in a join. */
record ModelLevels(List<Key> keys, List<KeyTerms> terms, KeptTables tables) {

  int position(String key) {
    List<String> names = keys.stream().map(Key::name).toList();
    require(names.contains(key), "the model has no key '{}'; its keys are {}", key, names);
    return names.indexOf(key);
  }

  /** The key, and then a column for each coefficient. */
  Dataset<Row> frame(int key, LinearModel model) {
    return tables.frame(
        terms.get(key).folder(),
        terms.get(key).header(model.outputNames()),
        keys.get(key).numeric());
  }

  /**
   * Adds a column with the coefficients of each row's level, which is null where the level is
   * unseen.
   */
  Dataset<Row> join(Dataset<?> data, int key, String output) {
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
    return tables.join(data, terms.get(key), name, output);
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
