package io.proxark.internal.io;

import io.proxark.internal.check.Checks;
import io.proxark.internal.text.NumberStyle;
import java.io.IOException;
import java.io.Writer;
import java.util.List;

/** Writes CSV. Numbers read back exactly, and text cannot run as a formula in a spreadsheet. */
public final class CsvOutput {
  private final Writer out;
  private boolean rowHasCells;
  private long guarded;

  public CsvOutput(Writer out) {
    this.out = out;
  }

  public CsvOutput text(String text) throws IOException {
    boolean formula =
        !text.isEmpty()
            && "=+-@\t\r".indexOf(text.charAt(0)) >= 0
            && Double.isNaN(NumberStyle.PLAIN.parse(text));
    guarded += formula ? 1 : 0;
    String safe = formula ? "'" + text : text;
    boolean special = safe.chars().anyMatch(c -> c == ',' || c == ';' || c == '"' || c < ' ');
    return cell(special ? '"' + safe.replace("\"", "\"\"") + '"' : safe);
  }

  /** How many texts have got an apostrophe in front. */
  public long guarded() {
    return guarded;
  }

  /** A cell that is alone in its row is quoted, since readers skip a blank line. */
  public CsvOutput empty(boolean alone) throws IOException {
    return cell(alone ? "\"\"" : "");
  }

  public CsvOutput texts(List<String> texts) throws IOException {
    for (String text : texts) {
      text(text);
    }
    return this;
  }

  public CsvOutput numbers(double... values) throws IOException {
    for (double value : values) {
      cell(Checks.plain(value));
    }
    return this;
  }

  public void header(String... names) throws IOException {
    texts(List.of(names)).endRow();
  }

  public CsvOutput endRow() throws IOException {
    out.write('\n');
    rowHasCells = false;
    return this;
  }

  private CsvOutput cell(String cell) throws IOException {
    out.write(rowHasCells ? "," + cell : cell);
    rowHasCells = true;
    return this;
  }
}
