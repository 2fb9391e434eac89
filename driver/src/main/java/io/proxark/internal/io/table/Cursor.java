package io.proxark.internal.io.table;

import io.proxark.internal.linalg.TileBuilder;
import org.jspecify.annotations.Nullable;

/** Walks over some rows of a {@link Table}. */
public interface Cursor {
  /** Moves to the next row; false at the end. */
  boolean next();

  /** About what the row takes when it is packed. */
  long bytes();

  boolean isMissing(int column);

  /** The cell's finite number, or NaN if it holds none. */
  double number(int column);

  String text(int column);

  /** The cell as it is stored, to the last digit; null if there is nothing in it. */
  default @Nullable String verbatim(int column) {
    return text(column).isEmpty() ? null : text(column);
  }

  /** The path of the row's file; empty if it has none. */
  String file();

  /** Adds a row: the entries of a vector column, and then those of any other columns. */
  default void appendVector(int column, double[] more, TileBuilder rows) {
    throw new UnsupportedOperationException("this table has no vector column");
  }

  /** The warning that the encoding of a row so far was guessed; null if none was. */
  default @Nullable String guess() {
    return null;
  }

  /** The file and line of the row, or as near as the format tells. It may be slow. */
  String place();
}
