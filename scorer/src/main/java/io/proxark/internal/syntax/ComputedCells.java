package io.proxark.internal.syntax;

import io.proxark.internal.check.Checks;
import io.proxark.internal.text.LevelIndex;
import io.proxark.internal.text.TableRow;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The cells of computed columns, which follow a row's own. */
public final class ComputedCells {
  private final int first;
  private final List<Computed> columns;
  private final int[][] inputs;
  private final List<ToDoubleFunction<TableRow>> functions;

  /** The row has {@code first} columns of its own, with all the inputs among them. */
  public ComputedCells(int first, List<Computed> columns, ToIntFunction<String> positions) {
    this.first = first;
    this.columns = columns;
    inputs =
        columns.stream()
            .map(column -> column.inputs().stream().mapToInt(positions).toArray())
            .toArray(int[][]::new);
    functions =
        columns.stream()
            .<ToDoubleFunction<TableRow>>map(
                column ->
                    column.expression() == null
                        ? row -> Double.NaN
                        : Arithmetic.compile(column.expression(), positions))
            .toList();
  }

  /** A view of the row, which follows it if it moves. */
  public TableRow after(TableRow row) {
    return columns.isEmpty() ? row : new Longer(row);
  }

  private final class Longer implements TableRow {
    private final TableRow row;

    Longer(TableRow row) {
      this.row = row;
    }

    @Override
    public boolean isMissing(int column) {
      if (column < first) {
        return row.isMissing(column);
      }
      for (int input : inputs[column - first]) {
        if (row.isMissing(input)) {
          return true;
        }
      }
      return false;
    }

    @Override
    public int code(int column, Coder coder) {
      return column < first ? row.code(column, coder) : coder.of(this, column);
    }

    @Override
    public double number(int column) {
      if (column < first) {
        return row.number(column);
      }
      double value = functions.get(column - first).applyAsDouble(row);
      if (Double.isFinite(value)) {
        return value;
      } else if (isMissing(column) || columns.get(column - first).expression() == null) {
        return Double.NaN;
      }
      Computed own = columns.get(column - first);
      throw Checks.invalid(
          "{}: {} has no finite value where {}. Correct the row or leave it out, or change the"
              + " formula",
          row.place(),
          own.name(),
          IntStream.range(0, own.inputs().size())
              .mapToObj(k -> own.inputs().get(k) + " is " + row.text(inputs[column - first][k]))
              .collect(Collectors.joining(" and ")));
    }

    @Override
    public String text(int column) {
      if (column < first) {
        return row.text(column);
      } else if (isMissing(column)) {
        return "";
      }
      Computed own = columns.get(column - first);
      if (own.expression() != null) {
        return Checks.plain(number(column));
      }
      StringJoiner levels = new StringJoiner(":");
      for (int k = 0; k < own.inputs().size(); k++) {
        boolean numeric = own.numeric().contains(own.inputs().get(k));
        // A level's own colons are escaped, so that two combinations never have one name.
        levels.add(
            LevelIndex.nameOf(row, inputs[column - first][k], numeric)
                .replace("\\", "\\\\")
                .replace(":", "\\:"));
      }
      return levels.toString();
    }

    @Override
    public @Nullable String verbatim(int column) {
      return column < first ? row.verbatim(column) : TableRow.super.verbatim(column);
    }

    @Override
    public String place() {
      return row.place();
    }
  }
}
