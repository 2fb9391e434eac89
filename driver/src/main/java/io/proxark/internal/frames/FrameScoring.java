package io.proxark.internal.frames;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Names;
import io.proxark.internal.io.table.FrameTable;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.stored.Outputs;
import io.proxark.internal.stored.RowScorer;
import io.proxark.internal.stored.StoredModel;
import io.proxark.internal.text.NameIndex;
import io.proxark.internal.text.NumberStyle;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Predicts within a query: an expression on the model's columns, after a join with each key's
 * levels.
 */
public final class FrameScoring {
  private FrameScoring() {}

  /** Classes that are all numbers are predicted as numbers, as MLlib's evaluators need them. */
  static boolean isNumbered(Outputs outputs) {
    return outputs.classes().stream()
        .noneMatch(name -> Double.isNaN(NumberStyle.PLAIN.parse(name)));
  }

  /** The columns that are added. */
  public static StructType schema(Outputs outputs) {
    StructType schema = new StructType();
    for (String name : outputs.header()) {
      schema =
          schema.add(
              name,
              schema.length() == 0 && !isNumbered(outputs)
                  ? DataTypes.StringType
                  : DataTypes.DoubleType);
    }
    return schema;
  }

  /** The rows with those columns. It starts no job, and takes a stream too. */
  public static Dataset<Row> apply(
      Dataset<?> data, StoredModel model, KeptTables tables, Outputs outputs, boolean skips) {
    StructField[] fields = data.schema().fields();
    NameIndex names = new NameIndex(List.of(data.columns()));
    List<StructField> used =
        RowScorer.columns(model.schema()).stream()
            .map(
                name ->
                    fields[
                        names.get(
                            name,
                            () ->
                                "the data has no column "
                                    + Names.quote(name)
                                    + ", which the model needs")])
            .toList();
    List<DataType> types = new ArrayList<>(used.stream().map(FrameScoring::readableType).toList());
    List<Column> cells = new ArrayList<>();
    used.forEach(field -> cells.add(FrameTable.column(field.name()).cast(types.get(cells.size()))));
    String prefix = "proxark_" + UUID.randomUUID().toString().replace("-", "") + "_";
    List<String> added = new ArrayList<>();
    Dataset<Row> rows = data.toDF();
    Column plain = struct(cells);
    for (int k = 0; k < model.keys().size(); k++) {
      added.add(prefix + k);
      rows =
          tables.join(
              rows,
              model.keys().get(k),
              new RowScoring(model, outputs, skips, types, k).on(plain),
              prefix + k);
      cells.add(functions.col(prefix + k));
      types.add(SQLDataTypes.VectorType());
    }
    RowScoring score = new RowScoring(model, outputs, skips, types, RowScoring.OUTPUTS);
    added.add(prefix);
    rows = rows.withColumn(prefix, score.on(struct(cells)));
    for (String name : outputs.header()) {
      rows = rows.withColumn(name, functions.col(prefix).getField(name));
    }
    return rows.drop(added.toArray(String[]::new));
  }

  /** It has one more cell, since a model may need none. */
  private static Column struct(List<Column> cells) {
    return functions.struct(
        Stream.concat(cells.stream(), Stream.of(functions.lit(0))).toArray(Column[]::new));
  }

  /** As a fit reads it. */
  private static DataType readableType(StructField field) {
    boolean empty = field.dataType().equals(DataTypes.NullType);
    require(
        empty || FrameTable.kindOf(field.dataType()) != Table.Kind.OTHER,
        "the column {} holds neither numbers nor text. Convert it",
        Names.quote(field.name()));
    return empty ? DataTypes.StringType : FrameTable.readableType(field.dataType());
  }
}
