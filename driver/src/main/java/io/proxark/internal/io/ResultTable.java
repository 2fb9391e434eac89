package io.proxark.internal.io;

import io.proxark.internal.check.Checks;
import io.proxark.internal.stored.StoredCsv;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.math.NumberUtils;

/**
 * A small table of results, whose rows are made when they are read.
 *
 * @param text the one column that holds text; −1 if all hold numbers
 */
public record ResultTable(List<String> header, int text, Supplier<Stream<Line>> lines) {
  /** A row: its text, and its numbers in their order. */
  public record Line(String text, double... numbers) {}

  public static ResultTable of(List<String> header, int text, int count, IntFunction<Line> line) {
    return new ResultTable(header, text, () -> IntStream.range(0, count).mapToObj(line));
  }

  /** The cells of a row, as texts and doubles. */
  public List<Object> cells(Line line) {
    List<Object> cells = new ArrayList<>(Arrays.stream(line.numbers).boxed().toList());
    if (text >= 0) {
      cells.add(text, line.text);
    }
    return cells;
  }

  public void write(CsvOutput csv) throws IOException {
    csv.texts(header).endRow();
    for (Iterator<Line> all = lines.get().iterator(); all.hasNext(); ) {
      Line line = all.next();
      csv.numbers(Arrays.copyOf(line.numbers, Math.max(0, text)));
      if (text >= 0) {
        csv.text(StoredCsv.escaped(line.text));
      }
      csv.numbers(Arrays.copyOfRange(line.numbers, Math.max(0, text), line.numbers.length))
          .endRow();
    }
  }

  /** As {@link #write} left it. */
  public static ResultTable read(Storage storage, InputFile file, int text) {
    List<String> header = new ArrayList<>();
    List<Line> lines = new ArrayList<>();
    StoredCsv.read(
        storage.open(file, 0),
        file.name(),
        (cells, place) -> {
          if (header.isEmpty()) {
            header.addAll(List.of(cells));
            return;
          }
          if (cells.length != header.size() || text >= cells.length) {
            throw Checks.invalid(
                "{}: the row does not match the header; the file is damaged", place.get());
          }
          lines.add(
              new Line(
                  text < 0 ? "" : cells[text],
                  IntStream.range(0, cells.length)
                      .filter(c -> c != text)
                      .mapToDouble(c -> NumberUtils.toDouble(cells[c], Double.NaN))
                      .toArray()));
        });
    return new ResultTable(header, text, lines::stream);
  }
}
