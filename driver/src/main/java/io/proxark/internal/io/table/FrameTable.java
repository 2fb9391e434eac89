package io.proxark.internal.io.table;

import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.round.Round;
import io.proxark.internal.syntax.Node.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;

/** A DataFrame, read as Spark's internal rows so that no number is boxed. */
public final class FrameTable implements Table {
  /** The key of a column's metadata that lists its levels in their order. */
  private static final String LEVELS = "levels";

  private final Map<String, List<String>> orders = new HashMap<>();
  private final String source;
  private final SparkPlatform platform;
  private final Blocking blocking;
  private final List<Table.Column> columns = new ArrayList<>();
  private final Dataset<Row> cast;

  /** Neighbouring partitions are joined, without a shuffle, until there are no more than blocks. */
  public FrameTable(Dataset<?> frame, String source, SparkPlatform platform, Blocking blocking) {
    this.source = source;
    this.platform = platform;
    this.blocking = blocking;
    StructField[] fields = frame.schema().fields();
    // Columns are renamed by position, so that no name can break an expression.
    String[] positions =
        IntStream.range(0, fields.length).mapToObj(c -> "c" + c).toArray(String[]::new);
    org.apache.spark.sql.Column[] selected = new org.apache.spark.sql.Column[fields.length];
    for (int c = 0; c < fields.length; c++) {
      Kind kind =
          fields[c].name().startsWith("__index_level_") ? Kind.INDEX : kindOf(fields[c].dataType());
      columns.add(new Table.Column(fields[c].name(), kind));
      if (fields[c].metadata().contains(LEVELS)) {
        orders.put(fields[c].name(), List.of(fields[c].metadata().getStringArray(LEVELS)));
      }
      selected[c] =
          switch (kind) {
            case NUMBER -> functions.col(positions[c]).cast(exactType(fields[c].dataType()));
            case TEXT, INDEX ->
                kindOf(fields[c].dataType()) == Kind.OTHER
                    ? functions.lit(0.0)
                    : fields[c].dataType() instanceof StringType
                        ? functions.col(positions[c])
                        : functions.col(positions[c]).cast("string");
            case VECTOR ->
                fields[c].dataType() instanceof ArrayType
                    ? functions.col(positions[c]).cast("array<double>")
                    : functions.col(positions[c]);
            case OTHER -> functions.lit(0.0);
          };
    }
    // Even a change of names would have Spark copy every row.
    boolean ready =
        Arrays.stream(fields)
                .allMatch(
                    field ->
                        field.dataType().equals(SQLDataTypes.VectorType())
                            || field.dataType().equals(DataTypes.DoubleType))
            && columns.stream().noneMatch(column -> column.kind() == Kind.INDEX);
    cast = ready ? frame.select("*") : frame.toDF(positions).select(selected);
  }

  /** A double would round the long numbers that keys and ids often are. */
  private static DataType exactType(DataType type) {
    return Stream.of(DataTypes.IntegerType, DataTypes.ShortType, DataTypes.ByteType)
            .anyMatch(type::equals)
        ? DataTypes.LongType
        : type;
  }

  public static Kind kindOf(DataType type) {
    if (type instanceof NumericType || DataTypes.BooleanType.equals(type)) {
      return Kind.NUMBER;
    }
    if (type.equals(SQLDataTypes.VectorType())
        || (type instanceof ArrayType array && array.elementType() instanceof NumericType)) {
      return Kind.VECTOR;
    }
    return type instanceof StringType
            || Stream.of(DataTypes.DateType, DataTypes.TimestampType, DataTypes.TimestampNTZType)
                .anyMatch(type::equals)
        ? Kind.TEXT
        : Kind.OTHER;
  }

  /** The column of exactly that name, whatever dots or backticks it has. */
  public static org.apache.spark.sql.Column column(String name) {
    return functions.col("`" + name.replace("`", "``") + "`");
  }

  @Override
  public List<String> order(String column) {
    return orders.getOrDefault(column, List.of());
  }

  @Override
  public SparkPlatform platform() {
    return platform;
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
    return scan(task, rows -> IntStream.range(0, rows.getNumPartitions()).toArray());
  }

  /** With its partitions in another order. */
  <B> Engine<B> scan(Round.Task<Cursor, B> task, Function<JavaRDD<?>, int[]> order) {
    JavaRDD<InternalRow> rows = cast.queryExecution().toRdd().toJavaRDD();
    if (rows.getNumPartitions() == 0) {
      rows = platform.context().parallelize(List.of(), 1);
    }
    DataType[] types =
        Arrays.stream(cast.schema().fields()).map(StructField::dataType).toArray(DataType[]::new);
    String name = source;
    Chunks.Limits limits = Chunks.Limits.on(platform, blocking);
    return platform.pack(
        rows,
        order.apply(rows),
        blocking.exact() ? blocking.count() : Math.min(blocking.count(), platform.mostTasks()),
        (run, memory) ->
            new Chunks<>(
                new FrameCursor(run, types, name + ", block " + memory.block()),
                limits,
                task,
                memory));
  }
}
