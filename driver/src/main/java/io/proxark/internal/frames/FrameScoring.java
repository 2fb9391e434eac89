package io.proxark.internal.frames;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Names;
import io.proxark.internal.io.table.Collation;
import io.proxark.internal.io.table.FrameTable;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.stored.Outputs;
import io.proxark.internal.stored.RowScorer;
import io.proxark.internal.stored.StoredModel;
import io.proxark.internal.text.NameIndex;
import io.proxark.internal.text.NumberStyle;
import io.proxark.spi.InvalidInputException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Predicts within a query: an expression on the model's columns, after a join with each key's
 * levels.
 */
public final class FrameScoring implements Serializable {
  private static final long serialVersionUID = 1L;

  private final StoredModel model;
  private final Outputs outputs;
  private final boolean skips;
  private final Collation[] collations;

  /** Classes that are all numbers are predicted as numbers, as MLlib's evaluators need them. */
  private final boolean numbered;

  private transient volatile @Nullable RowScorer scorer;

  private FrameScoring(StoredModel model, Outputs outputs, boolean skips, Collation[] collations) {
    this.model = model;
    this.outputs = outputs;
    this.skips = skips;
    this.collations = collations;
    this.numbered = isNumbered(outputs);
  }

  private static boolean isNumbered(Outputs outputs) {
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
    FrameScoring scoring =
        new FrameScoring(
            model,
            outputs,
            skips,
            used.stream().map(field -> Collation.of(field.dataType())).toArray(Collation[]::new));
    List<Column> cells = new ArrayList<>(used.stream().map(FrameScoring::readable).toList());
    String prefix = "proxark_" + UUID.randomUUID().toString().replace("-", "") + "_";
    List<String> added = new ArrayList<>();
    Dataset<Row> rows = data.toDF();
    Column plain = struct(cells);
    for (int k = 0; k < model.keys().size(); k++) {
      int key = k;
      UDF1<Row, @Nullable String> level = row -> scoring.scorer().level(key, scoring.values(row));
      added.add(prefix + k);
      rows =
          tables.join(
              rows,
              model.keys().get(k),
              functions.udf(level, DataTypes.StringType).apply(plain),
              prefix + k);
      cells.add(functions.col(prefix + k));
    }
    UDF1<Row, Row> score = scoring::score;
    added.add(prefix);
    rows = rows.withColumn(prefix, functions.udf(score, schema(outputs)).apply(struct(cells)));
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
  private static Column readable(StructField field) {
    Column column = FrameTable.column(field.name());
    Table.Kind kind = FrameTable.kindOf(field.dataType());
    require(
        kind != Table.Kind.OTHER || field.dataType().equals(DataTypes.NullType),
        "the column {} holds neither numbers nor text. Convert it",
        Names.quote(field.name()));
    return field.dataType() instanceof ArrayType
        ? org.apache.spark.ml.functions.array_to_vector(column)
        : kind == Table.Kind.NUMBER || kind == Table.Kind.VECTOR ? column : column.cast("string");
  }

  private RowScorer scorer() {
    RowScorer known = scorer;
    if (known == null) {
      known = new RowScorer(model, skips);
      scorer = known;
    }
    return known;
  }

  private @Nullable Object[] values(Row row) {
    @Nullable Object[] values = new Object[collations.length];
    for (int c = 0; c < values.length; c++) {
      Object cell = row.get(c);
      values[c] =
          cell instanceof String text
              ? collations[c].fold(text)
              : cell instanceof Vector vector ? vector.toArray() : cell;
    }
    return values;
  }

  private Row score(Row row) {
    @Nullable Object[] cells;
    try {
      cells =
          scorer()
              .score(
                  values(row),
                  (key, level) ->
                      row.get(collations.length + key) instanceof Vector own ? own.toArray() : null,
                  outputs);
    } catch (InvalidInputException e) {
      throw Keywords.reworded(e);
    }
    cells[0] =
        numbered && cells[0] instanceof String name
            ? (Object) NumberStyle.PLAIN.parse(name)
            : cells[0];
    return RowFactory.create(cells);
  }
}
