package io.proxark.internal.io.table;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.TileBuilder;
import io.proxark.internal.text.Cells;
import io.proxark.internal.text.NumberStyle;
import java.math.BigDecimal;
import java.net.URI;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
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

  /** The texts that a column remembers. Their table stays within the second cache. */
  private static final int MOST_REMEMBERED = 1 << 13;

  private final Iterator<InternalRow> rows;

  /** By column of the table, its field in a row. */
  private final int[] fields;

  /**
   * By field, the texts that its bytes stand for; and that of the present row, once it was asked
   * for.
   */
  private final List<Map<UTF8String, String>> remembered;

  private final @Nullable String[] texts;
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

  /** By field, that of its vectors; −1 until one is seen. */
  private final int[] lengths;

  /** The rows have a field of each type, for each of these ascending columns. */
  FrameCursor(Iterator<InternalRow> rows, int[] columns, DataType[] types, String block) {
    fields = new Columns(columns).positions();
    remembered =
        Stream.<Map<UTF8String, String>>generate(HashMap::new).limit(types.length).toList();
    texts = new String[types.length];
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
    Arrays.fill(texts, null);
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
    int field = fields[column];
    return row().isNullAt(field)
        || switch (layouts[field]) {
          case DOUBLE, FLOAT -> Double.isNaN(value(field));
          case TEXT -> string(field).isEmpty();
          default -> false;
        };
  }

  @Override
  public double number(int column) {
    int field = fields[column];
    double value = row().isNullAt(field) ? Double.NaN : value(field);
    return Double.isFinite(value) ? value : Double.NaN;
  }

  private double value(int field) {
    return switch (layouts[field]) {
      case DOUBLE -> row().getDouble(field);
      case LONG -> (double) row().getLong(field);
      case FLOAT -> row().getFloat(field);
      case BOOLEAN -> row().getBoolean(field) ? 1 : 0;
      case DECIMAL -> decimal(field).doubleValue();
      default -> NumberStyle.PLAIN.parse(string(field));
    };
  }

  private BigDecimal decimal(int field) {
    DecimalType type = (DecimalType) types[field];
    return row().getDecimal(field, type.precision(), type.scale()).toJavaBigDecimal();
  }

  /** Equal cells give one object, whose hash is known, and so finds its level at once. */
  private String string(int field) {
    String text = texts[field];
    if (text == null) {
      UTF8String stored = row().getUTF8String(field);
      Map<UTF8String, String> known = remembered.get(field);
      text = known.get(stored);
      if (text == null) {
        text = collations[field].fold(Cells.trim(stored.toString()));
        if (known.size() < MOST_REMEMBERED) {
          known.put(stored.copy(), text);
        }
      }
      texts[field] = text;
    }
    return text;
  }

  @Override
  public String text(int column) {
    int field = fields[column];
    return switch (layouts[field]) {
      case TEXT -> string(field);
      case LONG -> Long.toString(row().getLong(field));
      case DECIMAL -> decimal(field).stripTrailingZeros().toPlainString();
      default -> Checks.plain(value(field));
    };
  }

  @Override
  public @Nullable String verbatim(int column) {
    int field = fields[column];
    if (row().isNullAt(field)) {
      return null;
    }
    return switch (layouts[field]) {
      case TEXT -> row().getUTF8String(field).toString();
      case FLOAT -> Float.toString(row().getFloat(field));
      case BOOLEAN -> Boolean.toString(row().getBoolean(field));
      case DECIMAL -> decimal(field).toPlainString();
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
    int field = fields[column];
    boolean array = layouts[field] == Layout.ARRAY;
    vector.pointTo(row(), field, array);
    int stored = vector.stored();
    int size = vector.size();
    int length = lengths[field];
    if (length >= 0 && size != length) {
      throw Checks.invalid(
          "{}: the features have {} entries, but earlier rows have {}", place(), size, length);
    }
    lengths[field] = size;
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
