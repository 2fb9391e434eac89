package io.proxark.internal.text;

import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import org.jspecify.annotations.Nullable;

/** The cells of one row, by the position of their column. */
public interface TableRow {
  /** Makes a number of a cell, and the same one of equal cells. */
  @FunctionalInterface
  interface Coder {
    int of(TableRow row, int column);
  }

  /** What the coder makes of the cell. A table may remember that for a text. */
  default int code(int column, Coder coder) {
    return coder.of(this, column);
  }

  boolean isMissing(int column);

  /** The cell's finite number, or NaN if it holds none. */
  double number(int column);

  String text(int column);

  /** The cell as it is stored, to the last digit; null if there is nothing in it. */
  default @Nullable String verbatim(int column) {
    return text(column).isEmpty() ? null : text(column);
  }

  /** The entries of a cell that holds a vector; null if it is missing. Any other cell has none. */
  default double @Nullable [] vector(int column) {
    return isMissing(column) ? null : new double[0];
  }

  /** The file and line of the row, or as near as the format tells. It may be slow. */
  String place();

  /** The cell's number, or an error that names its place. */
  default double finite(int column, String name) {
    double value = number(column);
    if (Double.isNaN(value)) {
      throw isMissing(column)
          ? Checks.invalid(
              "{}, column {}: the cell is missing. Fill it in", place(), Names.quote(name))
          : Checks.invalid(
              "{}, column {}: {} is not a finite number, in a column of numbers. {}",
              place(),
              Names.quote(name),
              Names.quote(text(column)),
              Cells.advice(text(column)));
    }
    return value;
  }

  /** The same, but NaN for a missing cell, and 1 and 0 for the words true and false. */
  default double amount(int column, String name) {
    double value = number(column);
    if (!Double.isNaN(value) || isMissing(column)) {
      return value;
    }
    double truth = LevelIndex.orTruth(value, text(column));
    return Double.isNaN(truth) ? finite(column, name) : truth;
  }
}
