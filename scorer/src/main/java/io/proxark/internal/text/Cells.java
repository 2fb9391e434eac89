package io.proxark.internal.text;

import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Cuts lines into trimmed cells. A space as the separator stands for any run of spaces and tabs.
 */
public final class Cells {
  private static final Set<String> MISSING = Set.of("", "na", "n/a", "#n/a", "nan", "null", "?");
  private static final Pattern WORD = Pattern.compile("\"([^\"]*+)\"|\\S++");

  private static final Pattern NO_VALUE =
      Pattern.compile("(?i)#[A-Z/0]+[!?]|[-+]?inf(?:inity)?|[-–—.]+|none|missing|unknown");

  /** How Hive and MySQL write a null. */
  private static final String NULL = "\\N";

  /** How a line ends, from the likeliest reading on. A stray quote is one within a cell. */
  private enum Ending {
    CLOSED,
    OPEN,
    STRAY_CLOSED,
    STRAY_OPEN
  }

  private final char separator;
  private char escape;
  private @Nullable CsvParser parser;
  private int capacity;

  public Cells(char separator) {
    this.separator = separator;
  }

  public static boolean isMissing(String cell) {
    return cell.length() <= 4
        && (MISSING.contains(cell.toLowerCase(Locale.ROOT)) || cell.equals(NULL));
  }

  /** Whether a word that does not count as missing may well be meant so. */
  public static boolean standsForNoValue(String word) {
    return NO_VALUE.matcher(word).matches();
  }

  /** For a word in a column of numbers, where nothing else is known of the column. */
  public static String advice(String word) {
    if (Stream.of('.', ',')
        .anyMatch(mark -> !Double.isNaN(new NumberStyle(mark, true).parse(word)))) {
      return "Its decimal mark is not that of the other numbers. Correct the cell, or set"
          + " --decimal";
    }
    return standsForNoValue(word)
        ? "It stands for no value. Correct the cell (--na counts it as missing in a CSV file)"
        : "Correct the cell";
  }

  /** Without white space at its ends, non-breaking spaces included. */
  public static String trim(String text) {
    int from = 0;
    int to = text.length();
    while (from < to && isBlank(text.charAt(from))) {
      from++;
    }
    while (to > from && isBlank(text.charAt(to - 1))) {
      to--;
    }
    return text.substring(from, to);
  }

  /**
   * One spelling for texts that look alike: accents are composed, and no-break spaces are plain.
   */
  public static String canonical(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > 127) {
        return Normalizer.normalize(text, Normalizer.Form.NFC)
            .replace('\u00A0', ' ')
            .replace('\u202F', ' ');
      }
    }
    return text;
  }

  private static boolean isBlank(char c) {
    return c <= ' ' || (c > 127 && (Character.isSpaceChar(c) || c == '\u200B'));
  }

  /** Whether a quoted cell is still open after this line, given whether one was before it. */
  public boolean leavesQuoteOpen(String line, boolean open) {
    if (line.indexOf('"') < 0) {
      return open;
    }
    Ending ending = ending(line, open, escape(line, open));
    return ending == Ending.OPEN || ending == Ending.STRAY_OPEN;
  }

  /**
   * A quote within quotes is doubled, as the standard has it, or follows a backslash, as in Spark.
   */
  private char escape(String line, boolean open) {
    return line.contains("\\\"") && ending(line, open, '\\').compareTo(ending(line, open, '"')) < 0
        ? '\\'
        : '"';
  }

  private Ending ending(String line, boolean open, char escaping) {
    boolean atStart = !open;
    boolean closed = false;
    boolean stray = false;
    for (int i = 0; i < line.length(); i++) {
      char c = line.charAt(i);
      if (open && c == '\\' && escaping == c) {
        i++;
      } else if (c == '"' && (open || atStart)) {
        open = !open;
        closed = !open;
        atStart = !open; // So that a doubled quote opens the cell again.
      } else if (!open) {
        stray |= c == '"' || (closed && c != separator && c != ' ');
        closed &= c == ' ' && c != separator;
        atStart = c == separator || (atStart && c == ' ');
      }
    }
    return stray
        ? (open ? Ending.STRAY_OPEN : Ending.STRAY_CLOSED)
        : open ? Ending.OPEN : Ending.CLOSED;
  }

  /** The cells of a record, without empty ones at its end. */
  public List<String> split(String record) {
    return withoutEmptyEnd(splitAll(record));
  }

  public static List<String> withoutEmptyEnd(List<String> cells) {
    int count = cells.size();
    while (count > 0 && cells.get(count - 1).isEmpty()) {
      count--;
    }
    return cells.subList(0, count);
  }

  /** All cells of a record. */
  public List<String> splitAll(String record) {
    List<String> cells = new ArrayList<>();
    if (separator == ' ') {
      for (Matcher word = WORD.matcher(record); word.find(); ) {
        cells.add(trim(word.group(1) != null ? word.group(1) : word.group()));
      }
    } else if (!record.isEmpty()) {
      for (String cell : parser(record).parseLine(record)) {
        cells.add(cell == null ? "" : trim(cell));
      }
    }
    return cells;
  }

  private CsvParser parser(String record) {
    int most = (int) record.chars().filter(c -> c == separator).count() + 2;
    char wanted = escape(record, false);
    if (parser == null || most > capacity || wanted != escape) {
      escape = wanted;
      capacity = 2 * most;
      CsvParserSettings settings = new CsvParserSettings();
      settings.getFormat().setDelimiter(separator);
      settings.getFormat().setLineSeparator("\n");
      settings.getFormat().setQuoteEscape(escape);
      settings.setCommentProcessingEnabled(false);
      settings.setSkipEmptyLines(false);
      settings.setMaxColumns(capacity);
      settings.setMaxCharsPerColumn(-1);
      settings.setInputBufferSize(1 << 12);
      settings.setReadInputOnSeparateThread(false);
      parser = new CsvParser(settings);
    }
    return parser;
  }
}
