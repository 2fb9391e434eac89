package io.proxark.internal.io;

import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.spi.InvalidInputException;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.util.LineReader;
import org.jspecify.annotations.Nullable;

/**
 * The lines of a split, in any encoding and with any line ending. Every text format is read through
 * this. Bytes that are not UTF-8 are read as Windows-1252, unless the user named an encoding.
 */
public final class Lines implements AutoCloseable {
  /** Room for some millions of columns. */
  public static final int LONGEST_LINE = 64 << 20;

  private final Storage storage;
  private final TextSplit split;
  private final LineReader reader;
  private final Text bytes = new Text();
  private final Set<String> findings = new LinkedHashSet<>();
  private @Nullable Charset charset;
  private long position;
  private long count;
  private long before = -1;
  private @Nullable String guess;

  /** The encoding is null to detect it. */
  public Lines(Storage storage, TextSplit split, @Nullable String encoding) {
    this.storage = storage;
    this.split = split;
    this.position = split.start();
    this.charset = encoding == null ? null : charset(encoding);
    InputStream stored = storage.open(split.file(), split.start());
    try {
      reader = new LineReader(split.start() == 0 ? unwrap(stored) : stored);
      if (split.start() > 0) {
        position += reader.readLine(bytes, 0, Integer.MAX_VALUE);
      }
    } catch (IOException e) {
      org.apache.hadoop.io.IOUtils.closeStream(stored);
      throw Storage.unreadable(split.file().name(), e);
    }
  }

  public static Lines of(Storage storage, InputFile file) {
    return new Lines(storage, TextSplit.whole(file), null);
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw Checks.invalid(
          "there is no encoding '{}'; examples are UTF-8, windows-1250 and Shift_JIS", name);
    }
  }

  /** Whether a reader can start in the middle of the file. */
  public static boolean canCut(Storage storage, InputFile file, @Nullable String encoding) {
    byte[] head = storage.head(file, Encoding.SNIFFED_BYTES);
    return !Encoding.isGzip(head)
        && Encoding.wide(head) == null
        && (encoding == null || isNarrow(charset(encoding)));
  }

  private static boolean isNarrow(Charset charset) {
    return !charset.canEncode() || "\n".getBytes(charset).length == 1;
  }

  private InputStream unwrap(InputStream stored) throws IOException {
    InputStream in =
        Encoding.isGzip(Encoding.peek(stored))
            ? new BufferedInputStream(new GZIPInputStream(stored, 1 << 16))
            : stored;
    byte[] head = Encoding.peek(in);
    Charset wide = charset != null && !isNarrow(charset) ? charset : Encoding.wide(head);
    if (wide != null) {
      findings.add(wide.name());
      charset = StandardCharsets.UTF_8;
      return Encoding.transcoded(in, wide);
    }
    Optional<String> binary = Encoding.binaryKind(head);
    if (binary.isPresent()) {
      throw new java.util.zip.ZipException(
          "it is "
              + binary.get()
              + ", not text. Save it as CSV; gzip is the only compression that is read");
    }
    return in;
  }

  /** The next line of the split; null at its end. */
  public @Nullable String next() {
    if (position > split.end()) {
      return null;
    }
    try {
      int consumed = reader.readLine(bytes, LONGEST_LINE + 1, LONGEST_LINE + 3);
      if (consumed == 0) {
        return null;
      }
      position += consumed;
      count++;
    } catch (IOException e) {
      throw Storage.unreadable(split.file().name(), e);
    }
    if (bytes.getLength() > LONGEST_LINE) {
      throw error("the line is longer than the limit of {} MB", LONGEST_LINE >> 20);
    }
    String line =
        new String(
            bytes.getBytes(),
            0,
            bytes.getLength(),
            charset == null ? StandardCharsets.UTF_8 : charset);
    if (charset == null && line.indexOf('\uFFFD') >= 0) {
      String mended =
          Encoding.utf8OrWindows(ByteBuffer.wrap(bytes.getBytes(), 0, bytes.getLength()));
      if (!mended.equals(line)) {
        findings.add(Encoding.WINDOWS.name());
        guess = guess != null ? guess : mended;
      }
      line = mended;
    }
    line = line.startsWith("\uFEFF") ? line.substring(1) : line;
    return line.equals("\u001A") ? "" : line; // The end-of-file mark of DOS.
  }

  /** The bytes read so far. */
  public long position() {
    return position;
  }

  /** What was found out about the encoding, where it is not UTF-8. */
  public Set<String> findings() {
    return findings;
  }

  /** The warning that bytes were read as Windows-1252; null if none were. */
  public @Nullable String guess() {
    return guess == null
        ? null
        : split.file().name()
            + " is not UTF-8, and windows-1252 is a guess, by which a line reads "
            + Names.quote(guess.replaceFirst("^\\p{ASCII}*(?=\\p{ASCII}{20}\\P{ASCII})", "…"))
            + ". If that is garbled, name the right one with --encoding, such as windows-1251, GBK"
            + " or Shift_JIS";
  }

  /**
   * The file and the number of the last line. In a later split that takes a count of earlier lines.
   */
  public String place() {
    return place(0);
  }

  /** The same for a line that many before the last. */
  public String place(int back) {
    if (before < 0 && split.start() > 0) {
      before = 0;
      try (Lines earlier =
          new Lines(storage, new TextSplit(split.file(), 0, split.start()), null)) {
        while (earlier.next() != null) {
          before++;
        }
      }
    }
    return split.file().name() + ", line " + Math.max(1, Math.max(0, before) + count - back);
  }

  /** An error at the last line. */
  public InvalidInputException error(String message, @Nullable Object... values) {
    return new InvalidInputException(place() + ": " + Checks.invalid(message, values).getMessage());
  }

  @Override
  public void close() {
    org.apache.hadoop.io.IOUtils.closeStream(reader);
  }
}
