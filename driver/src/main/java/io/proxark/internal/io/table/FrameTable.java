package io.proxark.internal.io.table;

import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.round.Round;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;

/** A DataFrame, read as Spark's internal rows so that no number is boxed. */
public final class FrameTable implements Table {
  private final String source;
  private final SparkPlatform platform;
  private final int blocks;
  private final List<Table.Column> columns = new ArrayList<>();
  private final Dataset<Row> cast;

  /** Neighbouring partitions are joined, without a shuffle, until there are at most that many. */
  public FrameTable(Dataset<?> frame, String source, SparkPlatform platform, int blocks) {
    this.source = source;
    this.platform = platform;
    this.blocks = blocks;
    StructField[] fields = frame.schema().fields();
    // Columns are renamed by position, so that no name can break an expression.
    String[] positions =
        IntStream.range(0, fields.length).mapToObj(c -> "c" + c).toArray(String[]::new);
    org.apache.spark.sql.Column[] selected = new org.apache.spark.sql.Column[fields.length];
    for (int c = 0; c < fields.length; c++) {
      Kind kind =
          fields[c].name().startsWith("__index_level_") ? Kind.INDEX : kindOf(fields[c].dataType());
      columns.add(new Table.Column(fields[c].name(), kind));
      selected[c] =
          switch (kind) {
            case NUMBER ->
                functions
                    .col(positions[c])
                    .cast(DataTypes.BooleanType.equals(fields[c].dataType()) ? "int" : "double")
                    .cast("double");
            case TEXT -> functions.col(positions[c]);
            case VECTOR ->
                fields[c].dataType() instanceof ArrayType
                    ? functions.col(positions[c]).cast("array<double>")
                    : functions.col(positions[c]);
            case INDEX, OTHER -> functions.lit(0.0);
          };
    }
    cast = frame.toDF(positions).select(selected);
  }

  private static Kind kindOf(DataType type) {
    if (type instanceof NumericType || DataTypes.BooleanType.equals(type)) {
      return Kind.NUMBER;
    }
    if (type.equals(SQLDataTypes.VectorType())
        || (type instanceof ArrayType array && array.elementType() instanceof NumericType)) {
      return Kind.VECTOR;
    }
    return DataTypes.StringType.equals(type) ? Kind.TEXT : Kind.OTHER;
  }

  /** The column of exactly that name, whatever dots or backticks it has. */
  public static org.apache.spark.sql.Column column(String name) {
    return functions.col("`" + name.replace("`", "``") + "`");
  }

  @Override
  public String source() {
    return source;
  }

  @Override
  public List<Table.Column> columns() {
    return columns;
  }

  @Override
  public <B> Engine<B> scan(Round.Task<Cursor, B> task) {
    JavaRDD<InternalRow> rows = cast.queryExecution().toRdd().toJavaRDD();
    if (rows.getNumPartitions() == 0) {
      rows = platform.context().parallelize(List.of(), 1);
    }
    DataType[] types =
        Arrays.stream(cast.schema().fields()).map(StructField::dataType).toArray(DataType[]::new);
    boolean[] texts = new boolean[types.length];
    boolean[] arrays = new boolean[types.length];
    boolean[] numbers = new boolean[types.length];
    for (int c = 0; c < types.length; c++) {
      texts[c] = DataTypes.StringType.equals(types[c]);
      arrays[c] = types[c] instanceof ArrayType;
      numbers[c] = DataTypes.DoubleType.equals(types[c]);
    }
    String name = source;
    return platform.pack(
        rows.getNumPartitions() > blocks ? InOrder.coalesce(rows, blocks) : rows,
        (partition, memory) ->
            task.run(
                new FrameCursor(
                    partition, texts, arrays, numbers, name + ", block " + memory.block()),
                memory));
  }
}
