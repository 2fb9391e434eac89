package io.proxark.internal.stored;

import com.univocity.parsers.common.TextParsingException;
import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import io.proxark.internal.check.Checks;
import io.proxark.internal.text.NumberStyle;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Reads back the CSV files of a model's folder. */
public final class StoredCsv {
  /** A text that was written with an apostrophe in front, so that no spreadsheet runs it. */
  private static final Pattern GUARDED = Pattern.compile("(?s)'+[-=+@].*");

  /** A multinomial model's levels have a column for each term and class. */
  private static final int MOST_COLUMNS = 1 << 12;

  private StoredCsv() {}

  /** A name that {@link #read} gives back as it is, though it looks as if it had been guarded. */
  public static String escaped(String name) {
    return name.startsWith("'") && GUARDED.matcher(name).matches() ? "'" + name : name;
  }

  /** Visits each line's cells, with its place. The first is the header. It closes the stream. */
  public static void read(
      InputStream in, String file, BiConsumer<String[], Supplier<String>> visitor) {
    CsvParserSettings settings = new CsvParserSettings();
    settings.setLineSeparatorDetectionEnabled(true);
    settings.setNormalizeLineEndingsWithinQuotes(false);
    settings.setCommentProcessingEnabled(false);
    settings.setReadInputOnSeparateThread(false);
    settings.setInputBufferSize(1 << 16);
    settings.setMaxCharsPerColumn(-1);
    settings.setMaxColumns(MOST_COLUMNS);
    settings.setNullValue("");
    settings.setEmptyValue("");
    CsvParser parser = new CsvParser(settings);
    Supplier<String> place = () -> file + ", line " + parser.getContext().currentLine();
    try {
      parser.beginParsing(new InputStreamReader(in, StandardCharsets.UTF_8));
      for (String[] cells = parser.parseNext(); cells != null; cells = parser.parseNext()) {
        for (int c = 0; c < cells.length; c++) {
          cells[c] =
              cells[c].startsWith("'") && GUARDED.matcher(cells[c]).matches()
                  ? cells[c].substring(1)
                  : cells[c];
        }
        visitor.accept(cells, place);
      }
    } catch (TextParsingException e) {
      throw Checks.invalid("{} cannot be read as CSV; the file is damaged", file);
    } finally {
      parser.stopParsing();
    }
  }

  /** Visits the rows below the header, each of which is a name and so many numbers. */
  public static void readNamed(
      InputStream in, String file, int width, BiConsumer<String, double[]> visitor) {
    boolean[] begun = {false};
    read(
        in,
        file,
        (cells, place) -> {
          if (begun[0]) {
            double[] values = new double[width];
            for (int c = 0; c < width; c++) {
              values[c] =
                  cells.length == width + 1 ? NumberStyle.PLAIN.parse(cells[c + 1]) : Double.NaN;
              if (Double.isNaN(values[c])) {
                throw Checks.invalid(
                    "{}: there must be a name and {} finite numbers; the file is damaged",
                    place.get(),
                    width);
              }
            }
            visitor.accept(cells[0], values);
          }
          begun[0] = true;
        });
  }
}
