package io.proxark.internal.fit;

import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.io.CsvOutput;
import io.proxark.internal.score.Scored;
import io.proxark.internal.stored.Outputs;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The table that {@code predict} writes: the kept columns, and then the model's outputs. */
public record Predictions(Outputs outputs, List<String> kept) implements Serializable {
  public List<String> header() {
    return Stream.concat(kept.stream(), outputs.header().stream()).toList();
  }

  /** How many of the first columns hold text. */
  public int texts() {
    return kept.size() + (outputs.link().classifies() ? 1 : 0);
  }

  /** Texts and numbers, with null for what is missing. */
  public List<@Nullable Object> row(Scored block, int row) {
    List<@Nullable Object> cells = new ArrayList<>();
    block.sides().kept().forEach(column -> cells.add(level(column, row)));
    List<KeyColumn> strata = outputs.times().length == 0 ? List.of() : block.sides().keys();
    cells.addAll(
        Arrays.asList(
            outputs.cells(block.eta(row), strata.isEmpty() ? "" : level(strata.get(0), row))));
    return cells;
  }

  private static @Nullable String level(KeyColumn column, int row) {
    return column.codes()[row] < 0 ? null : column.levels().get(column.codes()[row]);
  }

  /** A line for each row, without the header. */
  public void write(Scored block, CsvOutput out) throws IOException {
    for (int row = 0; row < block.count(); row++) {
      List<@Nullable Object> cells = row(block, row);
      for (Object cell : cells) {
        if (cell instanceof Double number) {
          out.numbers(number);
        } else if (cell == null) {
          out.empty(cells.size() == 1);
        } else {
          out.text(cell.toString());
        }
      }
      out.endRow();
    }
  }
}
