package io.proxark.internal.io.table;

import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.TileBuilder;
import io.proxark.internal.round.Program;
import io.proxark.internal.terms.Entries;
import io.proxark.internal.terms.Key;
import io.proxark.internal.text.Texts;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/** Gathers the levels of a key, and the values of its slopes, as a block's rows are read. */
final class KeyReader {
  private final Key key;
  private final int column;
  private final int vector;
  private final Key.Slopes ofTerms;
  private final double[] values;
  private final Texts.Numbering levels = new Texts.Numbering();
  private final IntStream.Builder codes = IntStream.builder();
  private final TileBuilder slopes = new TileBuilder();

  /** The slopes are a vector column, or if that is −1, the key's terms. */
  KeyReader(Key key, int column, int vector, ToIntFunction<String> positions) {
    this.key = key;
    this.column = column;
    this.vector = vector;
    this.ofTerms = key.slopes(positions);
    this.values = new double[vector < 0 ? key.slopes().size() : 0];
  }

  /** Reads the row's slopes, and notes what it lacks. */
  void look(Cursor row, Entries notes) {
    SideColumns.need(row, vector, key.slopeVector(), notes);
    if (values.length > 0) {
      ofTerms.write(row, notes, values, 0);
    }
  }

  /** The row that was looked at. A missing key is no level. */
  void add(Cursor row) {
    codes.add(row.isMissing(column) ? -1 : levels.add(level(row)));
    if (vector >= 0) {
      row.appendVector(vector, Program.NOTHING, slopes);
    } else if (values.length > 0) {
      int at = slopes.reserveDense(values.length);
      System.arraycopy(values, 0, slopes.buffer(), at, values.length);
    }
  }

  /** For a row that is not predicted. */
  void skip() {
    codes.add(-1);
    slopes.addSparse(new int[0], Program.NOTHING, 0);
  }

  private String level(Cursor row) {
    String name = key.level(row, column);
    if (key.numeric() && name.indexOf('.') >= 0 && !Double.isNaN(row.number(column))) {
      throw Checks.invalid(
          "{}, column {}: the key {} is fractional. A key must be text or a whole number",
          row.place(),
          Names.quote(key.name()),
          Names.quote(row.text(column)));
    }
    return name;
  }

  KeyColumn build() {
    int[] all = codes.build().toArray();
    Matrix found = slopes.build(values.length);
    return new KeyColumn(
        levels.build(),
        all,
        found.columns() == 0 ? DenseMatrix.zeros(all.length, 0) : DenseMatrix.copyOf(found));
  }
}
