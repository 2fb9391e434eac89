package io.proxark.internal.io.table;

import io.proxark.internal.linalg.TileBuilder;
import io.proxark.internal.text.TableRow;
import org.jspecify.annotations.Nullable;

/** Walks over some rows of a {@link Table}. */
public interface Cursor extends TableRow {
  /** Moves to the next row; false at the end. */
  boolean next();

  /** About what the row takes when it is packed. */
  long bytes();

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
}
