package io.proxark.internal.io.table;

import io.proxark.internal.linalg.TileBuilder;
import io.proxark.internal.text.TableRow;
import org.jspecify.annotations.Nullable;

/** Is another cursor, but for what a subclass changes. */
class ForwardingCursor implements Cursor {
  private final Cursor rows;
  private final TableRow cells;

  ForwardingCursor(Cursor rows) {
    this(rows, rows);
  }

  /** With the cells of a view of its rows. */
  ForwardingCursor(Cursor rows, TableRow cells) {
    this.rows = rows;
    this.cells = cells;
  }

  @Override
  public boolean next() {
    return rows.next();
  }

  @Override
  public long bytes() {
    return rows.bytes();
  }

  @Override
  public boolean isMissing(int column) {
    return cells.isMissing(column);
  }

  @Override
  public int code(int column, Coder coder) {
    return cells.code(column, coder);
  }

  @Override
  public double number(int column) {
    return cells.number(column);
  }

  @Override
  public String text(int column) {
    return cells.text(column);
  }

  @Override
  public @Nullable String verbatim(int column) {
    return cells.verbatim(column);
  }

  @Override
  public String file() {
    return rows.file();
  }

  @Override
  public void appendVector(int column, double[] more, TileBuilder tiles) {
    rows.appendVector(column, more, tiles);
  }

  @Override
  public @Nullable String guess() {
    return rows.guess();
  }

  @Override
  public String place() {
    return rows.place();
  }
}
