package io.proxark.internal.engine.spark;

import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * An exact copy of a vector whose entries are mostly zeros or of single precision. A block's
 * gradient has zeros in the columns that it lacks, and an estimate is rounded.
 *
 * @param present a bit for each entry that has a float
 * @param places of the entries that need a double
 */
record Compact(int length, long[] present, byte[] floats, int[] places, double[] doubles)
    implements Serializable {
  /** Entries that are looked at, of which a quarter may need a double. */
  private static final int PROBES = 64;

  /** Probes that lie this share of the length apart fall in with no layout. */
  private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

  /** A shorter vector costs a round less time than this would. */
  private static final int SHORTEST = 1 << 14;

  static boolean suits(double[] vector) {
    int wide = 0;
    for (int k = 0; k < PROBES && vector.length >= SHORTEST; k++) {

      wide += isFloat(vector[(int) (k * GOLDEN % 1 * vector.length)]) ? 0 : 1;
    }
    return vector.length >= SHORTEST && 4 * wide <= PROBES;
  }

  private static boolean isFloat(double value) {
    return (float) value == value;
  }

  static Compact of(double[] vector) {
    long[] present = new long[(vector.length + Long.SIZE - 1) / Long.SIZE];
    float[] floats = new float[vector.length + 1];
    int[] places = new int[PROBES];
    int count = 0;
    int wide = 0;
    for (int word = 0; word < present.length; word++) {
      long bits = 0;
      for (int j = word * Long.SIZE, end = Math.min(vector.length, j + Long.SIZE); j < end; j++) {
        // Without a branch on a zero, which could not be predicted.
        long raw = Double.doubleToRawLongBits(vector[j]);
        long used = (raw | -raw) >>> (Long.SIZE - 1);
        floats[count] = (float) vector[j];
        count += (int) used;
        bits |= used << j;
        if (!isFloat(vector[j])) {
          places = wide < places.length ? places : Arrays.copyOf(places, 2 * wide);
          places[wide++] = j;
        }
      }
      present[word] = bits;
    }
    ByteBuffer bytes = ByteBuffer.allocate(Float.BYTES * count).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asFloatBuffer().put(floats, 0, count);
    int[] kept = Arrays.copyOf(places, wide);
    return new Compact(vector.length, present, bytes.array(), kept, Vectors.select(vector, kept));
  }

  double[] vector() {
    double[] vector = new double[length];
    ByteBuffer bytes = ByteBuffer.wrap(floats).order(ByteOrder.LITTLE_ENDIAN);
    for (int word = 0, at = 0; word < present.length; word++) {
      for (long bits = present[word]; bits != 0; bits &= bits - 1, at += Float.BYTES) {
        vector[word * Long.SIZE + Long.numberOfTrailingZeros(bits)] = bytes.getFloat(at);
      }
    }
    for (int k = 0; k < places.length; k++) {
      vector[places[k]] = doubles[k];
    }
    return vector;
  }
}
