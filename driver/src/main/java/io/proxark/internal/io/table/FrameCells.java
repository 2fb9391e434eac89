package io.proxark.internal.io.table;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Checks;
import io.proxark.internal.text.NumberStyle;
import io.proxark.internal.text.TableRow;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Map;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.StringType;
import org.jspecify.annotations.Nullable;

/** The cells of one of Spark's internal rows after another, with no number boxed. */
public class FrameCells implements TableRow {
  /** How a cell is stored. */
  enum Layout {
    DOUBLE,
    LONG,
    INTEGER,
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
          DataTypes.IntegerType, Layout.INTEGER,
          DataTypes.FloatType, Layout.FLOAT,
          DataTypes.BooleanType, Layout.BOOLEAN);

  /** By column of the table, its field in a row. */
  final int[] fields;

  /** These are by field. */
  final Layout[] layouts;

  private final DataType[] types;
  private final @Nullable KnownTexts[] known;

  /** The last text that was asked for, and the number of its row. */
  private final KnownTexts.Text[] texts;

  private final long[] textRows;
  private final VectorCell vector = new VectorCell();
  private @Nullable InternalRow current;
  private long count;

  /** The types are by field, and are those that {@link FrameTable#readableType} gives. */
  public FrameCells(int[] fields, DataType[] types) {
    this.fields = fields;
    this.types = types;
    texts = new KnownTexts.Text[types.length];
    textRows = new long[types.length];
    layouts = Arrays.stream(types).map(FrameCells::layoutOf).toArray(Layout[]::new);
    known = new KnownTexts[types.length];
    for (int field : fields) {
      if (field >= 0 && layouts[field] == Layout.TEXT) {
        known[field] = new KnownTexts(Collation.of(types[field]));
      }
    }
  }

  private static Layout layoutOf(DataType type) {
    if (type instanceof StringType) {
      return Layout.TEXT;
    } else if (type instanceof DecimalType) {
      return Layout.DECIMAL;
    }
    return type instanceof ArrayType ? Layout.ARRAY : PRIMITIVES.getOrDefault(type, Layout.VECTOR);
  }

  @SuppressWarnings("ReferenceEquality")
  public final void moveTo(InternalRow row) {
    // Spark mostly fills one object again, and to store a reference costs the collector's barrier.
    if (row != current) {
      current = row;
    }
    count++;
  }

  final InternalRow row() {
    return requireNonNull(current);
  }

  /** The rows so far. */
  final long count() {
    return count;
  }

  @Override
  public boolean isMissing(int column) {
    int field = fields[column];
    return switch (layouts[field]) {
      case TEXT -> cell(field).empty;
      case DOUBLE, FLOAT -> row().isNullAt(field) || Double.isNaN(value(field));
      default -> row().isNullAt(field);
    };
  }

  @Override
  public double number(int column) {
    int field = fields[column];
    double value = row().isNullAt(field) ? Double.NaN : value(field);
    return Double.isFinite(value) ? value : Double.NaN;
  }

  private double value(int field) {
    return layouts[field] == Layout.DOUBLE ? row().getDouble(field) : converted(field);
  }

  private double converted(int field) {
    return switch (layouts[field]) {
      case LONG -> (double) row().getLong(field);
      case INTEGER -> row().getInt(field);
      case FLOAT -> row().getFloat(field);
      case BOOLEAN -> row().getBoolean(field) ? 1 : 0;
      case DECIMAL -> decimal(field).doubleValue();
      case TEXT -> NumberStyle.PLAIN.parse(decoded(field).text);
      default -> Double.NaN;
    };
  }

  private BigDecimal decimal(int field) {
    DecimalType type = (DecimalType) types[field];
    return row().getDecimal(field, type.precision(), type.scale()).toJavaBigDecimal();
  }

  /** Of a field of text. */
  KnownTexts.Text cell(int field) {
    if (textRows[field] != count) {
      textRows[field] = count;
      texts[field] = decoded(field);
    }
    return texts[field];
  }

  final KnownTexts.Text decoded(int field) {
    return row().isNullAt(field)
        ? KnownTexts.Text.NULL
        : requireNonNull(known[field]).of(row().getUTF8String(field));
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  public int code(int column, Coder coder) {
    int field = fields[column];
    KnownTexts.Text cell = layouts[field] == Layout.TEXT ? cell(field) : KnownTexts.Text.NULL;
    if (cell.empty) {
      return coder.of(this, column);
    } else if (cell.coder != coder) {
      cell.code = coder.of(this, column);
      cell.coder = coder;
    }
    return cell.code;
  }

  @Override
  public String text(int column) {
    int field = fields[column];
    if (layouts[field] == Layout.TEXT) {
      return cell(field).text;
    } else if (row().isNullAt(field)) {
      return "";
    }
    return switch (layouts[field]) {
      case LONG -> Long.toString(row().getLong(field));
      case INTEGER -> Integer.toString(row().getInt(field));
      case DECIMAL -> decimal(field).stripTrailingZeros().toPlainString();
      case ARRAY, VECTOR -> "a vector";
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

  /** It holds until the next call. */
  final VectorCell vectorAt(int field) {
    vector.pointTo(row(), field, layouts[field] == Layout.ARRAY);
    return vector;
  }

  @Override
  public double @Nullable [] vector(int column) {
    int field = fields[column];
    if (row().isNullAt(field)) {
      return null;
    }
    return layouts[field] == Layout.ARRAY || layouts[field] == Layout.VECTOR
        ? vectorAt(field).toArray()
        : new double[0];
  }

  @Override
  public String place() {
    return "a row";
  }
}
