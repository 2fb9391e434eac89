package io.proxark.internal.linalg;

import java.util.Arrays;

/**
 * Room for dense tiles, in arrays that grow with the data. Java's collector never moves a large
 * array, and frees it at once. Single tiles it would copy twice, and keep long after their fit.
 */
final class Slabs {
  /** 16 MB is large in any heap up to 32 GB. */
  private static final int LARGEST = 1 << 21;

  /** With its header, an array must still fit a power of two, or it takes one more region. */
  private static final int HEADER = 8;

  /** A slab has at most this share of the data so far, which bounds what the last one wastes. */
  private static final double SHARE = 0.25;

  private double[] slab = {};
  private int used;
  private long total;

  /** Makes room for that many zeros, and returns where they begin in the {@link #array}. */
  int reserve(int count) {
    if (count > slab.length - used) {
      long size = Math.min(LARGEST, Long.highestOneBit((long) (SHARE * total))) - HEADER;
      slab = new double[size < 8L * count ? count : (int) size];
      used = 0;
    }
    return used;
  }

  double[] array() {
    return slab;
  }

  /** What was written since the last call. */
  Strip written(int rows, int columns) {
    return new Strip(rows, columns, slab, used);
  }

  /** Keeps it. A tile that fills little of a small slab gets an array of its own. */
  Strip keep(Strip tile, int reserved) {
    int size = (int) tile.size();
    total += size;
    if (slab.length == reserved && size < reserved) {
      Strip own =
          new Strip(tile.rows(), tile.columns(), Arrays.copyOfRange(slab, used, used + size), 0);
      drop(tile);
      return own;
    }
    used += size;
    return tile;
  }

  /** Gives its room back. */
  void drop(Strip tile) {
    Arrays.fill(slab, used, used + (int) tile.size(), 0);
  }
}
