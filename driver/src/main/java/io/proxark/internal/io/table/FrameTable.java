package io.proxark.internal.io.table;

import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.round.Round;
import io.proxark.internal.syntax.Node.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** A DataFrame, read as Spark's batches or internal rows so that no number is boxed. */
public final class FrameTable implements Table {
  /** The key of a column's metadata that lists its levels in their order. */
  private static final String LEVELS = "levels";

  private final Map<String, List<String>> orders = new HashMap<>();
  private final String source;
  private final SparkPlatform platform;
  private final Blocking blocking;
  private final List<Table.Column> columns = new ArrayList<>();
  private final Dataset<?> frame;

  /** Neighbouring partitions are joined, without a shuffle, until there are no more than blocks. */
  public FrameTable(Dataset<?> frame, String source, SparkPlatform platform, Blocking blocking) {
    this.source = source;
    this.platform = platform;
    this.blocking = blocking;
    this.frame = frame;
    for (StructField field : frame.schema().fields()) {
      columns.add(
          new Table.Column(
              field.name(),
              field.name().startsWith("__index_level_") ? Kind.INDEX : kindOf(field.dataType())));
      if (field.metadata().contains(LEVELS)) {
        orders.put(field.name(), List.of(field.metadata().getStringArray(LEVELS)));
      }
    }
  }

  /** These columns alone, which spares Spark the others, in types that a cursor reads. */
  private Dataset<?> readable(int[] chosen) {
    StructField[] fields = frame.schema().fields();
    // Even a change of names would have Spark copy every row.
    if (chosen.length == fields.length
        && IntStream.range(0, fields.length).allMatch(c -> !isCoded(c))
        && IntStream.range(0, fields.length)
            .allMatch(c -> readableType(fields[c].dataType()).equals(fields[c].dataType()))) {
      return frame.select("*");
    }
    // Columns are renamed by position, so that no name can break an expression.
    return frame
        .toDF(IntStream.range(0, fields.length).mapToObj(c -> "c" + c).toArray(String[]::new))
        .select(
            Arrays.stream(chosen)
                .mapToObj(
                    c ->
                        kindOf(fields[c].dataType()) == Kind.OTHER
                            ? functions.lit(0.0)
                            : functions
                                .col("c" + c)
                                .cast(
                                    isCoded(c)
                                        ? DataTypes.StringType
                                        : readableType(fields[c].dataType())))
                .toArray(org.apache.spark.sql.Column[]::new));
  }

  /** Whether it is an index that is not text yet. */
  private boolean isCoded(int column) {
    return columns.get(column).kind() == Kind.INDEX
        && !(frame.schema().fields()[column].dataType() instanceof StringType);
  }

  /** A double would round the long numbers that keys and ids often are. */
  public static DataType readableType(DataType type) {
    return switch (kindOf(type)) {
      case NUMBER ->
          Stream.of(DataTypes.ShortType, DataTypes.ByteType).anyMatch(type::equals)
              ? DataTypes.IntegerType
              : type;
      case TEXT, INDEX -> type instanceof StringType ? type : DataTypes.StringType;
      case VECTOR ->
          type instanceof ArrayType ? DataTypes.createArrayType(DataTypes.DoubleType) : type;
      case OTHER -> DataTypes.DoubleType;
    };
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
  public <B> Engine<B> scan(BitSet read, Round.Task<Cursor, B> task) {
    return scan(read, task, rows -> IntStream.range(0, rows.getNumPartitions()).toArray());
  }

  /** With its partitions in another order. */
  <B> Engine<B> scan(BitSet read, Round.Task<Cursor, B> task, Function<JavaRDD<?>, int[]> order) {
    int[] chosen = read.stream().toArray();
    Dataset<?> cast = readable(chosen);
    int[] fields = new Columns(chosen).positions();
    String name = source + ", block ";
    Optional<Batches> batches =
        Arrays.stream(chosen).anyMatch(c -> columns.get(c).kind() == Kind.VECTOR)
            ? Optional.empty()
            : Batches.under(cast);
    if (batches.isPresent()) {
      int[] own = Arrays.stream(fields).map(f -> f < 0 ? f : batches.get().fields()[f]).toArray();
      DataType[] types = batches.get().types();
      return pack(
          batches.get().rdd(),
          order,
          (run, memory) -> new BatchCursor(run, own, types, name + memory.block()),
          task);
    }
    DataType[] types = types(cast.schema());
    return pack(
        cast.queryExecution().toRdd().toJavaRDD(),
        order,
        (run, memory) -> new FrameCursor(run, fields, types, name + memory.block()),
        task);
  }

  public static DataType[] types(StructType schema) {
    return Arrays.stream(schema.fields()).map(StructField::dataType).toArray(DataType[]::new);
  }

  private <T, B> Engine<B> pack(
      JavaRDD<T> elements,
      Function<JavaRDD<?>, int[]> order,
      Round.Task<Iterator<T>, Cursor> open,
      Round.Task<Cursor, B> task) {
    JavaRDD<T> rows =
        elements.getNumPartitions() > 0 ? elements : platform.context().parallelize(List.of(), 1);
    Chunks.Limits limits = Chunks.Limits.on(platform, blocking);
    return platform.pack(
        rows,
        order.apply(rows),
        blocking.exact() ? blocking.count() : Math.min(blocking.count(), platform.mostTasks()),
        (run, memory) -> new Chunks<>(open.run(run, memory), limits, task, memory));
  }
}
