package io.proxark.internal.io.table;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Checks;
import io.proxark.internal.io.Lines;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.TextSplit;
import io.proxark.internal.text.Cells;
import io.proxark.internal.text.PlainCells;
import java.util.List;
import java.util.stream.IntStream;

/** Reads the rows of delimited text. */
public final class CsvCursor extends TextCursor {
  /** Thrown where a cut might fall inside a quoted cell; the files are then read uncut. */
  static final String MUST_NOT_BE_CUT = "a quoted cell spans lines";

  private static final int LONGEST_TITLE = 100;

  private final Dialect dialect;
  private final Cells cutter;
  private final PlainCells plain;
  private final ReadOptions options;
  private final boolean hidesNumbers;
  private List<String> cells = List.of();

  /** Whether the cells are the plain ones, and no word that counts as missing may be a number. */
  private boolean quick;

  private boolean whole;
  private boolean awaitsHeader;
  private int skipped;
  private int rowsToSkip;
  private int extraLines;

  public CsvCursor(Storage storage, List<TextSplit> splits, Dialect dialect, ReadOptions options) {
    super(storage, splits, options.encoding());
    this.options = options;
    this.dialect = dialect;
    this.cutter = new Cells(dialect.separator());
    this.plain = new PlainCells(dialect.separator());
    this.hidesNumbers =
        options.missingWords().stream()
            .anyMatch(word -> !Double.isNaN(dialect.numbers().parse(word)));
  }

  @Override
  void begin(TextSplit split) {
    whole = split.isWhole();
    rowsToSkip = split.start() == 0 ? options.skippedRows() : 0;
    awaitsHeader = split.start() == 0 && dialect.header() != null;
    skipped = split.start() == 0 ? 0 : dialect.preamble();
  }

  @Override
  boolean read(String line) {
    extraLines = 0;
    boolean cut = dialect.separator() != ' ' && plain.cut(line);
    cells = cut ? plain : cutter.split(completed(line));
    quick = cut && !hidesNumbers;
    if (cells.isEmpty()) {
      return false;
    }
    if (awaitsHeader) {
      awaitsHeader = !isHeader();
      if (awaitsHeader
          && (++skipped > LONGEST_TITLE || (skipped > dialect.preamble() && cells.size() > 1))) {
        throw lines()
            .error(
                "the header differs from that of the first file. All files must have the same"
                    + " columns in the same order");
      }
      return false;
    }
    if (dialect.header() == null && skipped < dialect.preamble() && Double.isNaN(number(0))) {
      skipped++;
      return false;
    }
    skipped = dialect.preamble();
    if (rowsToSkip > 0) {
      rowsToSkip--;
      return false;
    }
    if (cells.size() > dialect.columns().size()) {
      throw Checks.invalid(
          "{}: there are {} cells, but the table has {} columns. Quote a cell that holds the"
              + " separator, or set --separator",
          place(),
          cells.size(),
          dialect.columns().size());
    }
    return true;
  }

  private boolean isHeader() {
    List<String> header = requireNonNull(dialect.header());
    return header.size() == cells.size()
        && IntStream.range(0, cells.size())
            .allMatch(
                c ->
                    header
                        .get(c)
                        .replaceAll("\n+", "\n")
                        .equalsIgnoreCase(cells.get(c).replaceAll("\n+", "\n")));
  }

  /** The line, with those that a quoted cell runs on to. */
  private String completed(String line) {
    if (!cutter.leavesQuoteOpen(line, false)) {
      return line;
    }
    require(whole, MUST_NOT_BE_CUT);
    StringBuilder record = new StringBuilder(line);
    for (boolean open = true; open; extraLines++) {
      String more = lines().next();
      if (more == null || record.length() > Lines.LONGEST_LINE) {
        throw Checks.invalid("{}: a quote opens here and never closes", place());
      }
      record.append('\n').append(more);
      open = cutter.leavesQuoteOpen(more, true);
    }
    return record.toString();
  }

  @Override
  public boolean isMissing(int column) {
    return Cells.isMissing(text(column)) || options.missingWords().contains(text(column));
  }

  @Override
  public double number(int column) {
    double number = quick ? plain.shortNumber(column, dialect.numbers()) : Double.NaN;
    if (!Double.isNaN(number)) {
      return number;
    }
    return options.missingWords().contains(text(column))
        ? Double.NaN
        : dialect.numbers().parse(text(column));
  }

  @Override
  public String text(int column) {
    return column < cells.size() ? cells.get(column) : "";
  }

  @Override
  public String place() {
    return lines().place(extraLines);
  }
}
