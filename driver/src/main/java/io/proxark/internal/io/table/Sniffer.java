package io.proxark.internal.io.table;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Names;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.Lines;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.TextSplit;
import io.proxark.internal.text.Cells;
import io.proxark.internal.text.Habits;
import io.proxark.internal.text.NumberStyle;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Works out a {@link Dialect} from the first records of a file. */
public final class Sniffer {
  private static final int SAMPLE_LINES = 1000;
  private static final int SAMPLE_BYTES = 2 << 20;
  private static final int FEWEST_LINES = 12;
  private static final char[] SEPARATORS = {'\t', ';', ',', '|', ' '};
  private static final Pattern SEPARATOR_LINE = Pattern.compile("(?i)\"?sep=(.)\"?\\s*");
  private static final NumberStyle POINT = new NumberStyle('.', true);
  private static final NumberStyle COMMA = new NumberStyle(',', true);

  /**
   * A record with content; how many cells it has with the empty ones at its end; and its last byte.
   */
  private record Sampled(List<String> cells, int fields, long end, boolean multiline) {}

  private final InputFile file;
  private final ReadOptions options;
  private final List<String> lines = new ArrayList<>();
  private final List<Long> ends = new ArrayList<>();
  private final List<String> findings = new ArrayList<>();
  private final List<String> doubts = new ArrayList<>();

  private Sniffer(InputFile file, ReadOptions options) {
    this.file = file;
    this.options = options;
  }

  public static Dialect sniff(Storage storage, InputFile file, ReadOptions options) {
    Sniffer sniffer = new Sniffer(file, options);
    try (Lines in = new Lines(storage, TextSplit.whole(file), options.encoding())) {
      for (int content = 0;
          content < SAMPLE_LINES && (content < FEWEST_LINES || in.position() < SAMPLE_BYTES); ) {
        String line = in.next();
        if (line == null) {
          break;
        }
        if (!line.isBlank()) {
          sniffer.lines.add(line);
          sniffer.ends.add(in.position());
          content++;
        }
      }
      sniffer.findings.addAll(in.findings());
      if (in.guess() != null && !options.habits().encoding().isEmpty()) {
        Dialect again = sniff(storage, file, options.withEncoding(options.habits().encoding()));
        again.findings().add(options.habits().encoding());
        return again;
      }
      if (in.guess() != null) {
        sniffer.doubts.add(in.guess());
      }
    }
    return sniffer.dialect();
  }

  private Dialect dialect() {
    require(!lines.isEmpty(), "{} is empty", file.name());
    Matcher declared = SEPARATOR_LINE.matcher(lines.get(0));
    char separator =
        options.separator() != null
            ? options.separator()
            : declared.matches() ? declared.group(1).charAt(0) : separator();
    List<Sampled> records = records(separator);
    require(records.size() > (declared.matches() ? 1 : 0), "{} has no rows", file.name());
    int preamble = preamble(records, declared.matches() ? 1 : 0);
    List<Sampled> body = records.subList(preamble, records.size());
    List<String> first = List.copyOf(body.get(0).cells());
    boolean header =
        options.header() != null ? options.header() : isHeader(first, body.subList(1, body.size()));
    int top = Math.min(body.size(), (header ? 1 : 0) + options.skippedRows());
    List<Sampled> rows =
        body.subList(top, body.size()).stream().map(this::withoutMissingWords).toList();
    NumberStyle numbers = numbers(separator, width(body) == 1, rows);
    note(
        separator != ',' && width(body) > 1,
        separator == '\t' ? "tabs" : separator == ' ' ? "spaces" : "the separator " + separator);
    note(numbers.decimal() == ',' && numbers.grouped(), "decimal commas");
    note(preamble > 0, preamble + (preamble == 1 ? " line" : " lines") + " above the table");
    note(!header, "no header, so columns are named 1, 2, …");
    return new Dialect(
        separator,
        numbers,
        preamble,
        header ? first : null,
        columns(header ? first : null, rows, numbers),
        body.get(Math.max(0, top - 1)).end(),
        (double) width(body) * records.size() / records.get(records.size() - 1).end(),
        records.stream().anyMatch(Sampled::multiline),
        findings,
        doubts);
  }

  private Sampled withoutMissingWords(Sampled row) {
    return new Sampled(
        row.cells().stream()
            .map(cell -> options.missingWords().contains(cell) ? "NA" : cell)
            .toList(),
        row.fields(),
        row.end(),
        row.multiline());
  }

  private void note(boolean found, String finding) {
    if (found) {
      findings.add(finding);
    }
  }

  private List<Sampled> records(char separator) {
    Cells cutter = new Cells(separator);
    List<Sampled> records = new ArrayList<>();
    for (int k = 0; k < lines.size(); k++) {
      int from = k;
      boolean open = cutter.leavesQuoteOpen(lines.get(k), false);
      while (open && k + 1 < lines.size()) {
        open = cutter.leavesQuoteOpen(lines.get(++k), true);
      }
      List<String> all = cutter.splitAll(String.join("\n", lines.subList(from, k + 1)));
      List<String> cells = Cells.withoutEmptyEnd(all);
      if (!cells.isEmpty()) {
        records.add(new Sampled(cells, all.size(), ends.get(k), k > from));
      }
    }
    return records;
  }

  /** The separator that cuts most records into equally many cells, more than one. */
  private char separator() {
    char best = ',';
    double bestShare = 0.3;
    for (char candidate : SEPARATORS) {
      List<Sampled> records = records(candidate);
      int width = width(records);
      double share =
          records.stream()
                  .filter(record -> record.cells().size() <= width && record.fields() >= width)
                  .count()
              / (double) Math.max(1, records.size());
      // A decimal comma or a space inside cells can look as regular as the true separator.
      if (width > 1 && share > bestShare + (bestShare > 0.3 ? 0.25 : 0)) {
        best = candidate;
        bestShare = share;
      }
    }
    return best;
  }

  /**
   * The width of the table: that of the widest record among those with the most common number of
   * fields.
   */
  private static int width(List<Sampled> records) {
    int fields =
        records.stream()
            .collect(Collectors.groupingBy(Sampled::fields, Collectors.counting()))
            .entrySet()
            .stream()
            .max(
                Map.Entry.<Integer, Long>comparingByValue()
                    .thenComparing(Map.Entry.comparingByKey()))
            .map(Map.Entry::getKey)
            .orElse(0);
    return records.stream()
        .filter(record -> record.fields() == fields)
        .mapToInt(record -> record.cells().size())
        .max()
        .orElse(0);
  }

  /**
   * Titles are records that are too short and start with a word. A short row of numbers is data.
   */
  private static int preamble(List<Sampled> records, int from) {
    int width = width(records.subList(from, records.size()));
    int at = from;
    while (at + 1 < records.size() && startsWithWord(records.get(at).cells())) {
      List<String> cells = records.get(at).cells();
      List<String> next = records.get(at + 1).cells();
      boolean nextIsHeader = next.size() >= width - 1 && next.stream().noneMatch(Sniffer::isNumber);
      // R writes a header that is one cell shorter than its rows, which start with their names.
      boolean headsRowNames = cells.size() == width - 1 && width > 2 && !nextIsHeader;
      boolean comment =
          cells.get(0).startsWith("#") && (nextIsHeader || next.get(0).startsWith("#"));
      // A short row of a table with no header has its empty cells, and no header below it.
      boolean isRow =
          !nextIsHeader
              && records.get(at).fields() >= width
              && cells.stream().anyMatch(Sniffer::isNumber);
      if (!comment && (cells.size() >= width || headsRowNames || isRow)) {
        break;
      }
      at++;
    }
    return at;
  }

  private static boolean startsWithWord(List<String> cells) {
    return cells.stream()
        .filter(cell -> !Cells.isMissing(cell))
        .findFirst()
        .filter(Sniffer::isWord)
        .isPresent();
  }

  private static boolean isNumber(String cell) {
    return !Double.isNaN(POINT.parse(cell)) || !Double.isNaN(COMMA.parse(cell));
  }

  private static boolean isWord(String cell) {
    return !Cells.isMissing(cell) && !isNumber(cell);
  }

  /**
   * A header has a word above numbers, or no number at all, or counts its columns as pandas does,
   * or has an empty corner above row names.
   */
  private static boolean isHeader(List<String> first, List<Sampled> rest) {
    int skip = first.get(0).isEmpty() ? 1 : 0;
    boolean counts =
        first.size() > 2
            && IntStream.range(skip, first.size())
                .allMatch(c -> first.get(c).equals(Integer.toString(c - skip)));
    boolean numbered =
        IntStream.of(0, 1)
            .anyMatch(
                base ->
                    IntStream.range(0, rest.size())
                        .allMatch(
                            i -> rest.get(i).cells().get(0).equals(Integer.toString(base + i))));
    return counts
        || (skip == 1 && !rest.isEmpty() && (numbered || isText(rest, 0, Sniffer::isNumber)))
        || (first.stream().noneMatch(Sniffer::isNumber) && startsWithWord(first))
        || IntStream.range(0, first.size())
            .anyMatch(c -> isWord(first.get(c)) && !isText(rest, c, Sniffer::isNumber));
  }

  private static boolean isText(List<Sampled> rows, int column, Predicate<String> number) {
    int balance = 0;
    for (Sampled row : rows) {
      String cell = column < row.cells().size() ? row.cells().get(column) : "";
      balance += Cells.isMissing(cell) ? 0 : number.test(cell) ? -1 : 1;
    }
    return balance > 0;
  }

  /** Decides by the cells that only one style can read, and never guesses what 1,234 means. */
  private NumberStyle numbers(char separator, boolean oneColumn, List<Sampled> rows) {
    if (options.decimal() != null) {
      return new NumberStyle(options.decimal(), true);
    }
    int points = 0;
    int commas = 0;
    String doubtful = null;
    String twofold = null;
    for (Sampled row : rows) {
      for (String cell : row.cells()) {
        boolean marked = cell.indexOf(',') >= 0 || (separator == ';' && cell.indexOf('.') >= 0);
        if (marked || (points == 0 && cell.indexOf('.') >= 0)) {
          boolean asPoint = !Double.isNaN(POINT.parse(cell));
          boolean asComma = !Double.isNaN(COMMA.parse(cell));
          points += asPoint && !asComma ? 1 : 0;
          commas += asComma && !asPoint ? 1 : 0;
          doubtful = asPoint && asComma && marked && doubtful == null ? cell : doubtful;
          twofold = asPoint && asComma && twofold == null ? cell : twofold;
        }
      }
    }
    if (points + commas > 0) {
      return commas > 0 && (points == 0 || (separator == ';' && commas > points)) ? COMMA : POINT;
    }
    Habits habits = options.habits();
    if (twofold != null && !habits.decimal().isEmpty()) {
      if (oneColumn || habits.separator().charAt(0) == separator) {
        return new NumberStyle(habits.decimal().charAt(0), true);
      }
      if (habits.decimal().equals(",")) {
        doubts.add(
            file.name()
                + ": "
                + Names.quote(twofold)
                + " is read with a decimal point, though the model's data had decimal commas."
                + " Confirm that with --decimal point, or set --decimal comma");
      }
    }
    require(
        doubtful == null || separator == ',',
        "{}: {} could have a decimal mark or a thousands separator. Say which with --decimal point"
            + " or --decimal comma",
        file.name(),
        Names.quote(String.valueOf(doubtful)));
    return doubtful == null ? NumberStyle.PLAIN : POINT;
  }

  private List<Table.Column> columns(
      @Nullable List<String> header, List<Sampled> rows, NumberStyle numbers) {
    int width = width(rows);
    List<String> names =
        new ArrayList<>(
            header != null
                ? header
                : IntStream.rangeClosed(1, width).mapToObj(Integer::toString).toList());
    if (header != null
        && names.size() == width - 1
        && rows.stream().map(row -> row.cells().get(0)).distinct().count() == rows.size()) {
      names.add(0, "");
    }
    names.set(0, names.get(0).replaceFirst("^#\\s+", ""));
    List<Table.Column> columns = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (int c = 0; c < names.size(); c++) {
      boolean index = c == 0 && (names.get(c).isEmpty() || names.get(c).equals("Unnamed: 0"));
      int column = c;
      boolean blank =
          names.get(c).isEmpty()
              && rows.stream()
                  .allMatch(
                      row -> row.cells().size() <= column || row.cells().get(column).isEmpty());
      note(index && !blank, "an index column, which is no feature");
      String name =
          names.get(c).isEmpty() && !index && !blank ? Integer.toString(c + 1) : names.get(c);
      require(
          name.isEmpty() || seen.add(name),
          "{}: the header names the column {} twice. Rename one",
          file.name(),
          Names.quote(name));
      boolean text = isText(rows, c, cell -> !Double.isNaN(numbers.parse(cell)) || isNumber(cell));
      columns.add(
          new Table.Column(
              name,
              index || blank ? Table.Kind.INDEX : text ? Table.Kind.TEXT : Table.Kind.NUMBER));
    }
    return columns;
  }
}
