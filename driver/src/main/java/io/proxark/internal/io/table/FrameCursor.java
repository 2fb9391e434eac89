package io.proxark.internal.io.table;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Checks;
import io.proxark.internal.io.Cells;
import io.proxark.internal.io.NumberStyle;
import io.proxark.internal.linalg.TileBuilder;
import java.util.Iterator;
import java.util.Objects;
import org.apache.spark.rdd.InputFileBlockHolder;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeArrayData;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.unsafe.Platform;
import org.jspecify.annotations.Nullable;

/** Reads Spark's internal rows. An ML vector is stored as (type, size, indices, values). */
final class FrameCursor implements Cursor {
  private static final byte SPARSE = 0;

  private final Iterator<InternalRow> rows;
  private final boolean[] texts;
  private final boolean[] arrays;
  private final boolean[] numbers;
  private final String block;
  private @Nullable InternalRow current;
  private long count;
  private int length = -1;

  FrameCursor(
      Iterator<InternalRow> rows,
      boolean[] texts,
      boolean[] arrays,
      boolean[] numbers,
      String block) {
    this.rows = rows;
    this.texts = texts;
    this.arrays = arrays;
    this.numbers = numbers;
    this.block = block;
  }

  @Override
  public boolean next() {
    current = rows.hasNext() ? rows.next() : null;
    count++;
    return current != null;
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
    double value = texts[column] ? NumberStyle.PLAIN.parse(text(column)) : row().getDouble(column);
    return Double.isFinite(value) ? value : Double.NaN;
  }

  @Override
  public String text(int column) {
    return texts[column]
        ? Cells.trim(row().getUTF8String(column).toString())
        : Checks.plain(row().getDouble(column));
  }

  @Override
  public void appendVector(int column, TileBuilder tiles) {
    InternalRow vector = arrays[column] ? null : row().getStruct(column, 4);
    ArrayData values = vector == null ? row().getArray(column) : vector.getArray(3);
    int stored = values.numElements();
    boolean sparse = vector != null && vector.getByte(0) == SPARSE;
    int size = vector != null && sparse ? vector.getInt(1) : stored;
    if (length >= 0 && size != length) {
      throw Checks.invalid(
          "{}: the features have {} entries, but earlier rows have {}", place(), size, length);
    }
    length = size;
    tiles.widen(size);
    if (vector != null && sparse) {
      tiles.addSparse(vector.getArray(2).toIntArray(), values.toDoubleArray(), stored);
      return;
    }
    int at = tiles.reserveDense(stored);
    double[] buffer = tiles.buffer();
    copy(values, buffer, at);
    for (int j = 0; vector == null && j < stored; j++) {
      buffer[at + j] = values.isNullAt(j) ? Double.NaN : buffer[at + j];
    }
  }

  @Override
  public String place() {
    String file =
        InputFileBlockHolder.getInputFilePath().toString().replaceFirst("^file:(//)?", "");
    return block + ", row " + count + (file.isEmpty() ? "" : " (in " + file + ")");
  }

  private static void copy(ArrayData values, double[] target, int at) {
    int count = values.numElements();
    if (values instanceof UnsafeArrayData packed) {
      Platform.copyMemory(
          packed.getBaseObject(),
          packed.getBaseOffset() + UnsafeArrayData.calculateHeaderPortionInBytes(count),
          target,
          Platform.DOUBLE_ARRAY_OFFSET
              + (long) Double.BYTES * Objects.checkFromIndexSize(at, count, target.length),
          (long) Double.BYTES * count);
    } else {
      for (int j = 0; j < count; j++) {
        target[at + j] = values.getDouble(j);
      }
    }
  }
}
