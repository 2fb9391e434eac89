package io.proxark.internal.io.table;

import io.proxark.internal.linalg.TileBuilder;
import org.jspecify.annotations.Nullable;

/** Is another cursor, but for what a subclass changes. */
abstract class ForwardingCursor implements Cursor {
  private final Cursor rows;

  ForwardingCursor(Cursor rows) {
    this.rows = rows;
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
    return rows.isMissing(column);
  }

  @Override
  public double number(int column) {
    return rows.number(column);
  }

  @Override
  public String text(int column) {
    return rows.text(column);
  }

  @Override
  public @Nullable String verbatim(int column) {
    return rows.verbatim(column);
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
