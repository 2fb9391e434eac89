package io.proxark.internal.io.table;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Checks;
import io.proxark.internal.io.Cells;
import io.proxark.internal.io.NumberStyle;
import io.proxark.internal.linalg.TileBuilder;
import java.util.Arrays;
import java.util.Iterator;
import org.apache.spark.rdd.InputFileBlockHolder;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Reads Spark's internal rows. */
final class FrameCursor implements Cursor {

  private final Iterator<InternalRow> rows;
  private final boolean[] texts;
  private final boolean[] arrays;
  private final boolean[] numbers;
  private final boolean[] wholes;
  private final String block;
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
    texts = new boolean[types.length];
    arrays = new boolean[types.length];
    numbers = new boolean[types.length];
    wholes = new boolean[types.length];
    lengths = new int[types.length];
    Arrays.fill(lengths, -1);
    for (int c = 0; c < types.length; c++) {
      texts[c] = DataTypes.StringType.equals(types[c]);
      arrays[c] = types[c] instanceof ArrayType;
      numbers[c] = DataTypes.DoubleType.equals(types[c]);
      wholes[c] = DataTypes.LongType.equals(types[c]);
    }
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
        : (long) Double.BYTES * (texts.length + Arrays.stream(lengths).map(Math::abs).sum());
  }

  private InternalRow row() {
    return requireNonNull(current);
  }

  @Override
  public boolean isMissing(int column) {
    return row().isNullAt(column)
        || (numbers[column] && Double.isNaN(row().getDouble(column)))
        || (texts[column] && text(column).isEmpty());
  }

  @Override
  public double number(int column) {
    if (row().isNullAt(column)) {
      return Double.NaN;
    }
    double value =
        texts[column]
            ? NumberStyle.PLAIN.parse(text(column))
            : wholes[column] ? (double) row().getLong(column) : row().getDouble(column);
    return Double.isFinite(value) ? value : Double.NaN;
  }

  @Override
  public String text(int column) {
    return texts[column]
        ? Cells.trim(row().getUTF8String(column).toString())
        : wholes[column]
            ? Long.toString(row().getLong(column))
            : Checks.plain(row().getDouble(column));
  }

  @Override
  public void appendVector(int column, double[] more, TileBuilder tiles) {
    vector.pointTo(row(), column, arrays[column]);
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
    for (int j = 0; arrays[column] && j < stored; j++) {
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
