package io.proxark.internal.io.table;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.TileBuilder;
import java.net.URI;
import java.util.Arrays;
import java.util.Iterator;
import org.apache.spark.rdd.InputFileBlockHolder;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.unsafe.types.UTF8String;

/** Walks over Spark's internal rows. */
class FrameCursor extends FrameCells implements Cursor {
  private final Iterator<InternalRow> rows;
  private final String block;
  private UTF8String address = UTF8String.EMPTY_UTF8;
  private String file = "";
  private int[] indices = {};
  private double[] entries = {};

  /** By field, that of its vectors; −1 until one is seen. */
  private final int[] lengths;

  private long numbers;

  FrameCursor(Iterator<InternalRow> rows, int[] fields, DataType[] types, String block) {
    super(fields, types);
    this.rows = rows;
    this.block = block;
    lengths = new int[types.length];
    Arrays.fill(lengths, -1);
    numbers = types.length;
  }

  @Override
  public boolean next() {
    boolean more = rows.hasNext();
    if (more) {
      moveTo(rows.next());
    }
    return more;
  }

  /**
   * Spark's own layout has eight bytes for a number too. Other rows hold no array that a query has
   * made.
   */
  @Override
  public long bytes() {
    return row() instanceof UnsafeRow packed ? packed.getSizeInBytes() : Double.BYTES * numbers;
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
    VectorCell vector = vectorAt(field);
    int stored = vector.stored();
    int size = vector.size();
    int length = lengths[field];
    if (length >= 0 && size != length) {
      throw Checks.invalid(
          "{}: the features have {} entries, but earlier rows have {}", place(), size, length);
    }
    numbers += length < 0 ? size : 0;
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
    vector.copyValues(tiles.buffer(), at);
    System.arraycopy(more, 0, tiles.buffer(), at + stored, more.length);
  }

  @Override
  public String place() {
    String file =
        InputFileBlockHolder.getInputFilePath().toString().replaceFirst("^file:(//)?", "");
    return block + ", row " + count() + (file.isEmpty() ? "" : " (in " + file + ")");
  }
}
