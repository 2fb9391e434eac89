package io.proxark.internal.engine.spark;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;
import java.util.Arrays;

/**
 * A long vector, whose numbers follow a message in one copy where Java would write them one by one.
 * No bit is lost, but one that is mostly zeros or of single precision takes fewer bytes. A block's
 * gradient has zeros in the columns that it lacks, and an estimate is rounded.
 */
final class Attachment {
  /** From this length on, a vector is worth the class name that its label adds to the stream. */
  static final int SHORTEST = 256;

  /** To look for zeros in a shorter vector costs a round more time than its bytes do. */
  private static final int SHORTEST_COMPACT = 1 << 14;

  /** Entries that are looked at, of which a quarter may need a double. */
  private static final int PROBES = 64;

  /** Probes that lie this share of the length apart fall in with no layout. */
  private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

  private static final int WHOLE = -1;

  /**
   * Stands in for the vector. Its bytes are all the doubles, or else a bit for each entry that is
   * not zero, a float for each such bit, and the places and values of those that need a double.
   *
   * @param doubles how many need one, or {@link #WHOLE}
   */
  record Label(int length, int doubles) implements Serializable {
    /** Reads it, and moves on to the next. */
    double[] read(ByteBuffer bytes) {
      double[] vector = new double[length];
      if (doubles == WHOLE) {
        bytes.asDoubleBuffer().get(vector);
        bytes.position(bytes.position() + Double.BYTES * length);
        return vector;
      }
      long[] present = new long[words(length)];
      bytes.asLongBuffer().get(present);
      FloatBuffer stored =
          bytes.position(bytes.position() + Long.BYTES * present.length).asFloatBuffer();
      float[] floats = new float[Long.SIZE];
      for (int word = 0; word < present.length; word++) {
        stored.get(floats, 0, Long.bitCount(present[word]));
        int k = 0;
        for (long bits = present[word]; bits != 0; bits &= bits - 1) {
          vector[word * Long.SIZE + Long.numberOfTrailingZeros(bits)] = floats[k++];
        }
      }
      bytes.position(bytes.position() + Float.BYTES * stored.position());
      for (int k = 0; k < doubles; k++) {
        vector[bytes.getInt()] = bytes.getDouble();
      }
      return vector;
    }
  }

  private final double[] vector;
  private final boolean compact;
  private final long[] present;
  private int[] places = new int[PROBES];
  private int doubles;

  Attachment(double[] vector) {
    this.vector = vector;
    this.compact = vector.length >= SHORTEST_COMPACT && isMostlyFloats(vector);
    this.present = new long[compact ? words(vector.length) : 0];
    Arrays.setAll(present, word -> scan(word * Long.SIZE));
  }

  private static int words(int length) {
    return (length + Long.SIZE - 1) / Long.SIZE;
  }

  private static boolean isMostlyFloats(double[] vector) {
    int wide = 0;
    for (int k = 0; k < PROBES; k++) {
      wide += isFloat(vector[(int) (k * GOLDEN % 1 * vector.length)]) ? 0 : 1;
    }
    return 4 * wide <= PROBES;
  }

  private static boolean isFloat(double value) {
    return (float) value == value;
  }

  /** The bits of the entries from this one on. It notes those that need a double. */
  private long scan(int first) {
    long bits = 0;
    for (int j = first, end = Math.min(vector.length, first + Long.SIZE); j < end; j++) {
      // Without a branch on a zero, which could not be predicted.
      long raw = Double.doubleToRawLongBits(vector[j]);
      bits |= (raw | -raw) >>> (Long.SIZE - 1) << j;
      if (!isFloat(vector[j])) {
        places = doubles < places.length ? places : Arrays.copyOf(places, 2 * doubles);
        places[doubles++] = j;
      }
    }
    return bits;
  }

  Label label() {
    return new Label(vector.length, compact ? doubles : WHOLE);
  }

  long bytes() {
    return compact
        ? Arrays.stream(present)
                .map(bits -> Long.BYTES + (long) Float.BYTES * Long.bitCount(bits))
                .sum()
            + (long) (Integer.BYTES + Double.BYTES) * doubles
        : (long) Double.BYTES * vector.length;
  }

  void write(ByteBuffer bytes) {
    if (!compact) {
      bytes.asDoubleBuffer().put(vector);
      bytes.position(bytes.position() + Double.BYTES * vector.length);
      return;
    }
    bytes.asLongBuffer().put(present);
    FloatBuffer stored =
        bytes.position(bytes.position() + Long.BYTES * present.length).asFloatBuffer();
    float[] floats = new float[Long.SIZE];
    for (int word = 0; word < present.length; word++) {
      int k = 0;
      for (long bits = present[word]; bits != 0; bits &= bits - 1) {
        floats[k++] = (float) vector[word * Long.SIZE + Long.numberOfTrailingZeros(bits)];
      }
      stored.put(floats, 0, k);
    }
    bytes.position(bytes.position() + Float.BYTES * stored.position());
    for (int k = 0; k < doubles; k++) {
      bytes.putInt(places[k]).putDouble(vector[places[k]]);
    }
  }
}
