package io.proxark.internal.io.table;

import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.io.Storage;
import io.proxark.internal.round.Round;
import io.proxark.internal.text.Habits;
import io.proxark.spi.InvalidInputException;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.spark.sql.Column;

/** CSV and its relatives. */
public final class CsvTable implements Table {
  private final TextFiles files;
  private final Dialect dialect;
  private final ReadOptions options;
  private boolean cut;

  public CsvTable(TextFiles files) {
    this(files, Sniffer.sniff(files.storage(), files.files().get(0), files.options()));
  }

  CsvTable(TextFiles files, Dialect dialect) {
    this.files = files;
    this.dialect = dialect;
    this.cut = !dialect.multiline();
    String habit = files.options().habits().encoding();
    boolean inherits = files.options().encoding() == null && dialect.findings().contains(habit);
    this.options = inherits ? files.options().withEncoding(habit) : files.options();
  }

  @Override
  public String source() {
    return files.source();
  }

  @Override
  public Platform platform() {
    return files.platform();
  }

  @Override
  public List<Column> columns() {
    return dialect.columns();
  }

  @Override
  public List<String> findings() {
    return dialect.findings();
  }

  @Override
  public List<String> doubts() {
    return dialect.doubts();
  }

  @Override
  public Habits habits() {
    return new Habits(
        dialect.numbers().grouped() ? String.valueOf(dialect.numbers().decimal()) : "",
        String.valueOf(dialect.separator()),
        Objects.requireNonNullElse(options.encoding(), ""),
        options.missingWords());
  }

  @Override
  public <B> Engine<B> scan(BitSet read, Round.Task<Cursor, B> task) {
    Storage storage = files.storage();
    Dialect layout = dialect;
    ReadOptions given = options;
    return files.scan(
        cut,
        2 * dialect.headBytes(),
        splits -> new CsvCursor(storage, splits, layout, given),
        task);
  }

  @Override
  public <T> T reading(Supplier<T> use) {
    try {
      return use.get();
    } catch (InvalidInputException e) {
      if (!CsvCursor.MUST_NOT_BE_CUT.equals(e.getMessage())) {
        throw e;
      }
      cut = false;
      return use.get();
    }
  }
}
