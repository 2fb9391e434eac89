package io.proxark.internal.io.table;

import io.proxark.internal.text.Cells;
import io.proxark.internal.text.TableRow;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.unsafe.Platform;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** The texts that the bytes of a column's cells stand for, each decoded once. */
final class KnownTexts {
  /** So many are remembered. They then stay within the second cache. */
  private static final int MOST = 1 << 13;

  private static final int SLOT_BITS = 14;
  private static final long GOLDEN = 0x9e3779b97f4a7c15L;

  /** A text, with the last code that was made of it. */
  static final class Text {
    static final Text NULL = new Text(UTF8String.EMPTY_UTF8, "");

    final String text;
    final boolean empty;
    private final UTF8String bytes;
    private final int length;
    private final long head;
    private final long tail;
    TableRow.@Nullable Coder coder;
    int code;

    private Text(UTF8String bytes, String text) {
      this.text = text;
      this.empty = text.isEmpty();
      this.bytes = bytes;
      this.length = bytes.numBytes();
      this.head = bytes.getPrefix();
      this.tail = tail(bytes);
    }
  }

  private final Collation collation;
  private final Map<UTF8String, Text> all = new HashMap<>();

  /** By the hash of their first and last eight bytes, which are all that most levels have. */
  private final @Nullable Text[] recent = new Text[1 << SLOT_BITS];

  KnownTexts(Collation collation) {
    this.collation = collation;
  }

  private static long tail(UTF8String bytes) {
    int from = bytes.numBytes() - Long.BYTES;
    return from <= 0 ? 0 : Platform.getLong(bytes.getBaseObject(), bytes.getBaseOffset() + from);
  }

  Text of(UTF8String bytes) {
    long head = bytes.getPrefix();
    long tail = tail(bytes);
    long hash = head * GOLDEN + tail;
    int slot = (int) (((hash ^ (hash >>> Integer.SIZE)) * GOLDEN) >>> (Long.SIZE - SLOT_BITS));
    Text known = recent[slot];
    if (known == null
        || known.head != head
        || known.tail != tail
        || known.length != bytes.numBytes()
        || (known.length > 2 * Long.BYTES && !known.bytes.equals(bytes))) {
      known = find(bytes);
      recent[slot] = known;
    }
    return known;
  }

  private Text find(UTF8String bytes) {
    Text known = all.get(bytes);
    if (known == null) {
      known = new Text(bytes.copy(), collation.fold(Cells.trim(bytes.toString())));
      if (all.size() < MOST) {
        all.put(known.bytes, known);
      }
    }
    return known;
  }
}
