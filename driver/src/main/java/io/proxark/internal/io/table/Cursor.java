package io.proxark.internal.io.table;

import io.proxark.internal.linalg.TileBuilder;

/** Walks over some rows of a {@link Table}. */
public interface Cursor {
  /** Moves to the next row; false at the end. */
  boolean next();

  boolean isMissing(int column);

  /** The cell's finite number, or NaN if it holds none. */
  double number(int column);

  String text(int column);

  /** Adds the entries of a vector column as a row. */
  default void appendVector(int column, TileBuilder rows) {
    throw new UnsupportedOperationException("this table has no vector column");
  }

  /** The file and line of the row, or as near as the format tells. It may be slow. */
  String place();
}
