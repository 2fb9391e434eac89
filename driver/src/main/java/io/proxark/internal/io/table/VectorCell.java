package io.proxark.internal.io.table;

import io.proxark.internal.linalg.Vectors;
import java.util.Objects;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeArrayData;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.unsafe.Platform;

/**
 * The vector in a cell of one row after another: an array, or an ML vector, which is stored as
 * (type, size, indices, values). Spark's own getters would make three objects for each row.
 */
final class VectorCell {
  private static final int FIELDS = 4;
  private static final byte SPARSE = 0;

  private final UnsafeRow packedVector = new UnsafeRow(FIELDS);
  private final UnsafeArrayData packedIndices = new UnsafeArrayData();
  private final UnsafeArrayData packedValues = new UnsafeArrayData();
  private ArrayData indices = packedIndices;
  private ArrayData values = packedValues;
  private boolean sparse;
  private boolean nullable;
  private int size;

  void pointTo(InternalRow row, int column, boolean isArray) {
    InternalRow vector = isArray ? row : struct(row, column);
    nullable = isArray;
    sparse = !isArray && vector.getByte(0) == SPARSE;
    values = array(vector, isArray ? column : 3, packedValues);
    indices = sparse ? array(vector, 2, packedIndices) : indices;
    size = sparse ? vector.getInt(1) : values.numElements();
  }

  /** A packed row holds such a field's offset and size as the halves of one long. */
  private InternalRow struct(InternalRow row, int field) {
    if (!(row instanceof UnsafeRow packed)) {
      return row.getStruct(field, FIELDS);
    }
    long place = packed.getLong(field);
    packedVector.pointTo(
        packed.getBaseObject(), packed.getBaseOffset() + (place >> 32), (int) place);
    return packedVector;
  }

  private static ArrayData array(InternalRow row, int field, UnsafeArrayData view) {
    if (!(row instanceof UnsafeRow packed)) {
      return row.getArray(field);
    }
    long place = packed.getLong(field);
    view.pointTo(packed.getBaseObject(), packed.getBaseOffset() + (place >> 32), (int) place);
    return view;
  }

  boolean isSparse() {
    return sparse;
  }

  int size() {
    return size;
  }

  int stored() {
    return values.numElements();
  }

  double[] toArray() {
    double[] stored = new double[stored()];
    copyValues(stored, 0);
    return sparse ? Vectors.with(new double[size], indices.toIntArray(), stored) : stored;
  }

  /** A null is NaN. */
  void copyValues(double[] target, int at) {
    Objects.checkFromIndexSize(at, stored(), target.length);
    if (values instanceof UnsafeArrayData packed) {
      copy(packed, Double.BYTES, target, Platform.DOUBLE_ARRAY_OFFSET + (long) Double.BYTES * at);
    } else {
      for (int k = 0; k < stored(); k++) {
        target[at + k] = values.getDouble(k);
      }
    }
    for (int k = 0; nullable && k < stored(); k++) {
      target[at + k] = values.isNullAt(k) ? Double.NaN : target[at + k];
    }
  }

  void copyIndices(int[] target) {
    Objects.checkFromIndexSize(0, indices.numElements(), target.length);
    if (indices instanceof UnsafeArrayData packed) {
      copy(packed, Integer.BYTES, target, Platform.INT_ARRAY_OFFSET);
    } else {
      for (int k = 0; k < stored(); k++) {
        target[k] = indices.getInt(k);
      }
    }
  }

  private static void copy(UnsafeArrayData source, long bytesEach, Object target, long offset) {
    int count = source.numElements();
    Platform.copyMemory(
        source.getBaseObject(),
        source.getBaseOffset() + UnsafeArrayData.calculateHeaderPortionInBytes(count),
        target,
        offset,
        bytesEach * count);
  }
}
