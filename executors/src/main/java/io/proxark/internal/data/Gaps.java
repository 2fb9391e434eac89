package io.proxark.internal.data;

import java.io.Serializable;

/** The missing cells of some rows, and where the first one is. */
public record Gaps(long cells, long rows, String first) implements Serializable {
  public static final Gaps NONE = new Gaps(0, 0, "");

  public Gaps merge(Gaps later) {
    return new Gaps(cells + later.cells, rows + later.rows, rows > 0 ? first : later.first);
  }
}
