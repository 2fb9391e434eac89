package io.proxark.internal.io.table;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.keys.Layout;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import org.apache.spark.sql.execution.vectorized.WritableColumnVector;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.vectorized.ColumnVector;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;

/**
 * Walks over Spark's batches of columns, in which no row is ever put together. A column is decoded
 * at once, and a text once for each code of its dictionary.
 */
final class BatchCursor extends FrameCursor {
  private final Iterator<ColumnarBatch> batches;
  private @Nullable ColumnarBatch batch;
  private int size;
  private int row;

  /** By field, the cells of the batch; null until one of them is asked for. */
  private final double[] @Nullable [] numbers;

  private final KnownTexts.Text[] @Nullable [] texts;

  /** The texts of a batch by their code. The next batch may have another dictionary. */
  private KnownTexts.@Nullable Text[] byCode = {};

  BatchCursor(Iterator<ColumnarBatch> batches, int[] fields, DataType[] types, String block) {
    super(Collections.emptyIterator(), fields, types, block);
    this.batches = batches;
    numbers = new double[types.length][];
    texts = new KnownTexts.Text[types.length][];
  }

  @Override
  public boolean next() {
    for (row++; row >= size; row = 0) {
      if (!batches.hasNext()) {
        return false;
      }
      batch = batches.next();
      size = batch.numRows();
      Arrays.fill(numbers, null);
      Arrays.fill(texts, null);
    }
    moveTo(requireNonNull(batch).getRow(row));
    return true;
  }

  @Override
  public double number(int column) {
    double[] known = numbers[fields[column]];
    return (known != null ? known : decodeNumbers(column))[row];
  }

  private double[] decodeNumbers(int column) {
    ColumnarBatch own = requireNonNull(batch);
    int field = fields[column];
    double[] found = new double[size];
    if (layouts[field] == Layout.DOUBLE) {
      ColumnVector vector = own.column(field);
      for (int i = 0; i < found.length; i++) {
        double value = vector.isNullAt(i) ? Double.NaN : vector.getDouble(i);
        found[i] = Double.isFinite(value) ? value : Double.NaN;
      }
    } else {
      // The batch has one row, which each call moves.
      for (int i = 0; i < found.length; i++) {
        own.getRow(i);
        found[i] = super.number(column);
      }
      own.getRow(row);
    }
    numbers[field] = found;
    return found;
  }

  @Override
  KnownTexts.Text cell(int field) {
    KnownTexts.Text[] known = texts[field];
    return (known != null ? known : decodeTexts(field))[row];
  }

  private KnownTexts.Text[] decodeTexts(int field) {
    ColumnarBatch own = requireNonNull(batch);
    ColumnVector vector = own.column(field);
    WritableColumnVector codes =
        vector instanceof WritableColumnVector stored && stored.hasDictionary()
            ? stored.getDictionaryIds()
            : null;
    Arrays.fill(byCode, null);
    KnownTexts.Text[] found = new KnownTexts.Text[size];
    for (int i = 0; i < found.length; i++) {
      found[i] = codes == null || vector.isNullAt(i) ? at(i, field) : coded(codes, i, field);
    }
    own.getRow(row);
    texts[field] = found;
    return found;
  }

  private KnownTexts.Text coded(WritableColumnVector codes, int i, int field) {
    int code = codes.getDictId(i);
    if (code >= byCode.length) {
      byCode = Arrays.copyOf(byCode, 2 * code + 1);
    }
    KnownTexts.Text text = byCode[code];
    if (text == null) {
      text = at(i, field);
      byCode[code] = text;
    }
    return text;
  }

  private KnownTexts.Text at(int i, int field) {
    requireNonNull(batch).getRow(i);
    return decoded(field);
  }
}
