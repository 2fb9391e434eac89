package io.proxark.internal.io.table;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.io.Lines;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.TextSplit;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Walks over the lines of several splits, one after another. */
abstract class TextCursor implements Cursor, AutoCloseable {
  /** A number of a few digits becomes eight bytes, or twelve with its index. */
  static final int BYTES_PER_CHARACTER = 2;

  private final Storage storage;
  private final Iterator<TextSplit> splits;
  private final @Nullable String encoding;
  private @Nullable Lines lines;
  private @Nullable String guess;
  private int length;
  private String file = "";

  TextCursor(Storage storage, List<TextSplit> splits, @Nullable String encoding) {
    this.storage = storage;
    this.splits = splits.iterator();
    this.encoding = encoding;
  }

  /** Is told of a split before its first line is read. */
  abstract void begin(TextSplit split);

  /** Reads the row that starts with this line; false if the line holds none. */
  abstract boolean read(String line);

  Lines lines() {
    return requireNonNull(lines);
  }

  @Override
  public boolean next() {
    while (true) {
      String line = lines == null ? null : lines.next();
      if (line != null) {
        length = line.length();
        if (read(line)) {
          return true;
        }
      } else if (splits.hasNext()) {
        guess = guess();
        close();
        TextSplit split = splits.next();
        lines = new Lines(storage, split, encoding);
        file = Storage.pathOf(split.file());
        begin(split);
      } else {
        return false;
      }
    }
  }

  @Override
  public long bytes() {
    return (long) BYTES_PER_CHARACTER * length;
  }

  @Override
  public String file() {
    return file;
  }

  @Override
  public String place() {
    return lines().place();
  }

  @Override
  public @Nullable String guess() {
    return guess == null && lines != null ? lines.guess() : guess;
  }

  @Override
  public void close() {
    if (lines != null) {
      lines.close();
    }
  }
}
