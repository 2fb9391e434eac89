package io.proxark.internal.io.table;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.TileBuilder;
import io.proxark.internal.text.Cells;
import io.proxark.internal.text.NumberStyle;
import java.math.BigDecimal;
import java.net.URI;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Map;
import org.apache.spark.rdd.InputFileBlockHolder;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** Reads Spark's internal rows. */
final class FrameCursor implements Cursor {

  /** How a cell is stored. */
  private enum Layout {
    DOUBLE,
    LONG,
    FLOAT,
    BOOLEAN,
    DECIMAL,
    TEXT,
    ARRAY,
    VECTOR
  }

  private static final Map<DataType, Layout> PRIMITIVES =
      Map.of(
          DataTypes.DoubleType, Layout.DOUBLE,
          DataTypes.LongType, Layout.LONG,
          DataTypes.FloatType, Layout.FLOAT,
          DataTypes.BooleanType, Layout.BOOLEAN);

  private final Iterator<InternalRow> rows;
  private final DataType[] types;
  private final Layout[] layouts;
  private final Collation[] collations;
  private final String block;
  private UTF8String address = UTF8String.EMPTY_UTF8;
  private String file = "";
  private @Nullable InternalRow current;
  private long count;
  private final VectorCell vector = new VectorCell();
  private int[] indices = {};
  private double[] entries = {};

  /** By column, that of its vectors; −1 until one is seen. */
  private final int[] lengths;

  FrameCursor(Iterator<InternalRow> rows, DataType[] types, String block) {
    this.rows = rows;
    this.block = block;
    this.types = types;
    layouts = Arrays.stream(types).map(FrameCursor::layoutOf).toArray(Layout[]::new);
    collations = Arrays.stream(types).map(Collation::of).toArray(Collation[]::new);
    lengths = new int[types.length];
    Arrays.fill(lengths, -1);
  }

  private static Layout layoutOf(DataType type) {
    if (type instanceof StringType) {
      return Layout.TEXT;
    } else if (type instanceof DecimalType) {
      return Layout.DECIMAL;
    }
    return type instanceof ArrayType ? Layout.ARRAY : PRIMITIVES.getOrDefault(type, Layout.VECTOR);
  }

  @Override
  public boolean next() {
    current = rows.hasNext() ? rows.next() : null;
    count++;
    return current != null;
  }

  /**
   * Spark's own layout has eight bytes for a number too. Other rows hold no array that a query has
   * made.
   */
  @Override
  public long bytes() {
    return row() instanceof UnsafeRow packed
        ? packed.getSizeInBytes()
        : (long) Double.BYTES * (types.length + Arrays.stream(lengths).map(Math::abs).sum());
  }

  private InternalRow row() {
    return requireNonNull(current);
  }

  @Override
  public boolean isMissing(int column) {
    return row().isNullAt(column)
        || switch (layouts[column]) {
          case DOUBLE, FLOAT -> Double.isNaN(value(column));
          case TEXT -> text(column).isEmpty();
          default -> false;
        };
  }

  @Override
  public double number(int column) {
    double value = row().isNullAt(column) ? Double.NaN : value(column);
    return Double.isFinite(value) ? value : Double.NaN;
  }

  private double value(int column) {
    return switch (layouts[column]) {
      case DOUBLE -> row().getDouble(column);
      case LONG -> (double) row().getLong(column);
      case FLOAT -> row().getFloat(column);
      case BOOLEAN -> row().getBoolean(column) ? 1 : 0;
      case DECIMAL -> decimal(column).doubleValue();
      default -> NumberStyle.PLAIN.parse(text(column));
    };
  }

  private BigDecimal decimal(int column) {
    DecimalType type = (DecimalType) types[column];
    return row().getDecimal(column, type.precision(), type.scale()).toJavaBigDecimal();
  }

  @Override
  public String text(int column) {
    return switch (layouts[column]) {
      case TEXT -> collations[column].fold(Cells.trim(row().getUTF8String(column).toString()));
      case LONG -> Long.toString(row().getLong(column));
      case DECIMAL -> decimal(column).stripTrailingZeros().toPlainString();
      default -> Checks.plain(value(column));
    };
  }

  @Override
  public @Nullable String verbatim(int column) {
    if (row().isNullAt(column)) {
      return null;
    }
    return switch (layouts[column]) {
      case TEXT -> row().getUTF8String(column).toString();
      case FLOAT -> Float.toString(row().getFloat(column));
      case BOOLEAN -> Boolean.toString(row().getBoolean(column));
      case DECIMAL -> decimal(column).toPlainString();
      default -> text(column);
    };
  }

  @Override
  public String file() {
    UTF8String now = InputFileBlockHolder.getInputFilePath();
    if (!now.equals(address)) {
      address = now;
      file = URI.create(now.toString()).getPath();
    }
    return file;
  }

  @Override
  public void appendVector(int column, double[] more, TileBuilder tiles) {
    boolean array = layouts[column] == Layout.ARRAY;
    vector.pointTo(row(), column, array);
    int stored = vector.stored();
    int size = vector.size();
    int length = lengths[column];
    if (length >= 0 && size != length) {
      throw Checks.invalid(
          "{}: the features have {} entries, but earlier rows have {}", place(), size, length);
    }
    lengths[column] = size;
    tiles.widen(size + more.length);
    if (vector.isSparse()) {
      int count = stored + more.length;
      if (count > indices.length) {
        indices = new int[2 * count];
        entries = new double[2 * count];
      }
      vector.copyIndices(indices);
      vector.copyValues(entries, 0);
      for (int k = 0; k < more.length; k++) {
        indices[stored + k] = size + k;
        entries[stored + k] = more[k];
      }
      tiles.addSparse(indices, entries, count);
      return;
    }
    int at = tiles.reserveDense(stored + more.length);
    double[] buffer = tiles.buffer();
    vector.copyValues(buffer, at);
    System.arraycopy(more, 0, buffer, at + stored, more.length);
    for (int j = 0; array && j < stored; j++) {
      buffer[at + j] = vector.isNull(j) ? Double.NaN : buffer[at + j];
    }
  }

  @Override
  public String place() {
    String file =
        InputFileBlockHolder.getInputFilePath().toString().replaceFirst("^file:(//)?", "");
    return block + ", row " + count + (file.isEmpty() ? "" : " (in " + file + ")");
  }
}
