package io.proxark.internal.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An ascending choice of columns, with the way back from a column to its position. */
public final class Columns {
  private final int[] indices;
  private int @Nullable [] positions;

  public Columns(int[] ascending) {
    this.indices = ascending;
  }

  public static Columns all(int count) {
    return new Columns(IntStream.range(0, count).toArray());
  }

  public int count() {
    return indices.length;
  }

  public int[] indices() {
    return indices;
  }

  /** For each column up to the last one chosen: its position in the choice, or −1. */
  public int[] positions() {
    if (positions == null) {
      int[] table = new int[indices.length == 0 ? 0 : indices[indices.length - 1] + 1];
      Arrays.fill(table, -1);
      for (int k = 0; k < indices.length; k++) {
        table[indices[k]] = k;
      }
      positions = table;
    }
    return positions;
  }

  public boolean containsAll(int[] columns) {
    int[] table = positions();
    return Arrays.stream(columns).allMatch(j -> j < table.length && table[j] >= 0);
  }
}
