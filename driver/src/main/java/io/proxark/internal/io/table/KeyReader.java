package io.proxark.internal.io.table;

import io.proxark.internal.check.Checks;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.data.Texts;
import io.proxark.internal.io.Lines;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.TileBuilder;
import io.proxark.internal.round.Program;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Gathers the levels of a key, and the values of its slopes, as a block's rows are read. */
final class KeyReader {
  private final Schema.Key key;
  private final int column;
  private final int vector;

  private final int[] features;
  private final Texts.Numbering levels = new Texts.Numbering();
  private final IntStream.Builder codes = IntStream.builder();
  private final TileBuilder slopes = new TileBuilder();

  /** The slopes are a vector column, or if that is −1, these features. */
  KeyReader(Schema.Key key, int column, int vector, int[] features) {
    this.key = key;
    this.column = column;
    this.vector = vector;
    this.features = features;
  }

  /** The row's features are the first {@code count} of these entries. A missing key is no level. */
  void add(Cursor row, int[] indices, double[] values, int count) {
    codes.add(row.isMissing(column) ? -1 : levels.add(level(row)));
    if (vector >= 0) {
      row.appendVector(vector, Program.NOTHING, slopes);
    } else if (features.length > 0) {
      int at = slopes.reserveDense(features.length);
      for (int feature : features) {
        int found = Arrays.binarySearch(indices, 0, count, feature);
        slopes.buffer()[at++] = found < 0 ? 0 : values[found];
      }
    }
  }

  /** For a row that is not predicted. */
  void skip() {
    codes.add(-1);
    slopes.addSparse(features, Program.NOTHING, 0);
  }

  private String level(Cursor row) {
    String name = LevelIndex.nameOf(row.text(column), () -> row.number(column), key.numeric());
    if (key.numeric() && name.indexOf('.') >= 0 && !Double.isNaN(row.number(column))) {
      throw Checks.invalid(
          "{}, column {}: the key {} is fractional. A key must be text or a whole number",
          row.place(),
          Lines.quote(key.name()),
          Lines.quote(row.text(column)));
    }
    return name;
  }

  KeyColumn build() {
    int[] all = codes.build().toArray();
    Matrix values = slopes.build(features.length);
    return new KeyColumn(
        levels.build(),
        all,
        values.columns() == 0 ? DenseMatrix.zeros(all.length, 0) : DenseMatrix.copyOf(values));
  }
}
