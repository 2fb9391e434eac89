package io.proxark.internal.text;

import java.io.ByteArrayOutputStream;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/** Texts, packed as UTF-8 so that millions of them are two arrays. */
public record Texts(byte[] bytes, int[] ends) implements Serializable {
  private static final long GOLDEN = 0x9e3779b97f4a7c15L;

  public static final Texts NONE = new Texts(new byte[0], new int[0]);

  /** Unlike those of a {@link Numbering}, these may repeat. */
  public static Texts of(List<String> texts) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    int[] ends = new int[texts.size()];
    for (int k = 0; k < ends.length; k++) {
      bytes.writeBytes(texts.get(k).getBytes(StandardCharsets.UTF_8));
      ends[k] = bytes.size();
    }
    return new Texts(bytes.toByteArray(), ends);
  }

  public int count() {
    return ends.length;
  }

  private int start(int index) {
    return index == 0 ? 0 : ends[index - 1];
  }

  public String get(int index) {
    return new String(bytes, start(index), ends[index] - start(index), StandardCharsets.UTF_8);
  }

  /** The same in every JVM. */
  public long hash(int index) {
    return hash(bytes, start(index), ends[index]);
  }

  /** The one of so many blocks that owns a text. */
  public int owner(int index, int blocks) {
    return share(hash(index), blocks);
  }

  /** The same for a single text. Stored models depend on it. */
  public static int bucket(String text, int buckets) {
    byte[] encoded = text.getBytes(StandardCharsets.UTF_8);
    return share(hash(encoded, 0, encoded.length), buckets);
  }

  private static int share(long hash, int parts) {
    return (int) (((hash >>> Integer.SIZE) * parts) >>> Integer.SIZE);
  }

  /** FNV-1a, mixed so that all its bits serve. */
  private static long hash(byte[] text, int from, int to) {
    long hash = 0xcbf29ce484222325L;
    for (int k = from; k < to; k++) {
      hash = (hash ^ text[k]) * 0x100000001b3L;
    }
    hash = (hash ^ (hash >>> 32)) * GOLDEN;
    return hash ^ (hash >>> 29);
  }

  public Texts select(int[] indices) {
    int[] chosen = new int[indices.length];
    Arrays.setAll(chosen, k -> (k == 0 ? 0 : chosen[k - 1]) + ends[indices[k]] - start(indices[k]));
    Texts copy = new Texts(new byte[chosen.length == 0 ? 0 : chosen[chosen.length - 1]], chosen);
    for (int k = 0; k < indices.length; k++) {
      System.arraycopy(
          bytes, start(indices[k]), copy.bytes, copy.start(k), chosen[k] - copy.start(k));
    }
    return copy;
  }

  /** For each of the others, its index here, or −1. */
  public int[] find(Texts others) {
    return index().find(others);
  }

  public Numbering index() {
    Numbering numbering = new Numbering();
    numbering.addAll(this);
    return numbering;
  }

  /** Numbers texts in the order in which they first come. */
  public static final class Numbering {
    private byte[] bytes = new byte[64];
    private int[] ends = new int[8];
    private int count;

    /**
     * An open hash table of numbers plus 1, at most half full, with the tag of each slot's text.
     */
    private int[] slots = new int[16];

    private long[] tags = new long[16];

    public int add(String text) {
      byte[] encoded = text.getBytes(StandardCharsets.UTF_8);
      return add(encoded, 0, encoded.length);
    }

    public int[] addAll(Texts texts) {
      int[] numbers = new int[texts.count()];
      Arrays.setAll(numbers, k -> add(texts.bytes, texts.start(k), texts.ends[k]));
      return numbers;
    }

    private int start(int index) {
      return index == 0 ? 0 : ends[index - 1];
    }

    /**
     * A short text itself, so that its lookup waits for memory once; else its hash, made negative.
     */
    private static long tag(byte[] text, int from, int to) {
      if (to - from >= Long.BYTES) {
        return hash(text, from, to) | Long.MIN_VALUE;
      }
      long packed = (long) to - from;
      for (int k = from; k < to; k++) {
        packed = (packed << Byte.SIZE) | Byte.toUnsignedInt(text[k]);
      }
      return packed;
    }

    private int firstSlot(long tag) {
      return (int) ((tag * GOLDEN) >>> Long.numberOfLeadingZeros(slots.length - 1L));
    }

    private int slotOf(long tag, byte[] text, int from, int to) {
      int slot = firstSlot(tag);
      while (slots[slot] != 0
          && !(tags[slot] == tag
              && (tag >= 0
                  || Arrays.equals(
                      bytes, start(slots[slot] - 1), ends[slots[slot] - 1], text, from, to)))) {
        slot = (slot + 1) & (slots.length - 1);
      }
      return slot;
    }

    private void grow() {
      int[] numbers = slots;
      long[] known = tags;
      ends = Arrays.copyOf(ends, 2 * count);
      slots = new int[4 * count];
      tags = new long[slots.length];
      for (int old = 0; old < numbers.length; old++) {
        if (numbers[old] != 0) {
          int slot = firstSlot(known[old]);
          while (slots[slot] != 0) {
            slot = (slot + 1) & (slots.length - 1);
          }
          slots[slot] = numbers[old];
          tags[slot] = known[old];
        }
      }
    }

    private int add(byte[] text, int from, int to) {
      long tag = tag(text, from, to);
      int slot = slotOf(tag, text, from, to);
      if (slots[slot] != 0) {
        return slots[slot] - 1;
      }
      int end = Math.addExact(start(count), to - from);
      bytes = end > bytes.length ? Arrays.copyOf(bytes, Math.max(end, 2 * bytes.length)) : bytes;
      System.arraycopy(text, from, bytes, start(count), to - from);
      ends[count++] = end;
      slots[slot] = count;
      tags[slot] = tag;
      if (count == ends.length) {
        grow();
      }
      return count - 1;
    }

    /** The number of each text, or −1. */
    public int[] find(Texts texts) {
      int[] numbers = new int[texts.count()];
      for (int k = 0; k < numbers.length; k++) {
        int from = texts.start(k);
        int to = texts.ends[k];
        numbers[k] = slots[slotOf(tag(texts.bytes, from, to), texts.bytes, from, to)] - 1;
      }
      return numbers;
    }

    public Texts build() {
      return new Texts(Arrays.copyOf(bytes, start(count)), Arrays.copyOf(ends, count));
    }
  }
}
