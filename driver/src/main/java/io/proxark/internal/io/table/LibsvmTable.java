package io.proxark.internal.io.table;

import io.proxark.internal.check.Names;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.Lines;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.TextSplit;
import io.proxark.internal.linalg.TileBuilder;
import io.proxark.internal.round.Round;
import io.proxark.internal.syntax.Node.Kind;
import io.proxark.internal.text.Cells;
import io.proxark.internal.text.NumberStyle;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.jspecify.annotations.Nullable;

/** The LIBSVM format: a label, then index:value pairs. Indices are kept as they are written. */
public record LibsvmTable(TextFiles files) implements Table {
  public static final int LARGEST_INDEX = 200_000_000;

  private static final Pattern PAIR_SECOND =
      Pattern.compile("[^\\s,;]++[ \\t]++(?:qid|\\d++):[^\\s,;:]++(?:\\s.*+)?");

  /** Whether a file's first lines are in this format. */
  static boolean recognizes(Storage storage, InputFile file, ReadOptions options) {
    try (Lines lines = new Lines(storage, TextSplit.whole(file), options.encoding())) {
      for (int k = 0; k < 1000; k++) {
        String line = lines.next();
        String content = line == null ? "," : withoutComment(line);
        if (!content.isEmpty() && Double.isNaN(NumberStyle.PLAIN.parse(content))) {
          return PAIR_SECOND.matcher(content).matches();
        }
      }
      return false;
    }
  }

  private static String withoutComment(String line) {
    int hash = line.indexOf('#');
    return Cells.trim(hash < 0 ? line : line.substring(0, hash));
  }

  @Override
  public Platform platform() {
    return files.platform();
  }

  @Override
  public String source() {
    return files.source();
  }

  @Override
  public List<Column> columns() {
    return List.of(new Column("label", Kind.NUMBER), new Column("features", Kind.VECTOR));
  }

  @Override
  public boolean mayCountFromOne() {
    return true;
  }

  @Override
  public <B> Engine<B> scan(BitSet read, Round.Task<Cursor, B> task) {
    Storage storage = files.storage();
    String encoding = files.options().encoding();
    return files.scan(true, 0, splits -> new Pairs(storage, splits, encoding), task);
  }

  private static final class Pairs extends TextCursor {
    private String label = "";
    private int[] indices = new int[16];
    private double[] values = new double[16];
    private int count;

    Pairs(Storage storage, List<TextSplit> splits, @Nullable String encoding) {
      super(storage, splits, encoding);
    }

    @Override
    void begin(TextSplit split) {}

    @Override
    boolean read(String line) {
      java.util.StringTokenizer tokens =
          new java.util.StringTokenizer(withoutComment(line), " \t\u00A0");
      if (!tokens.hasMoreTokens()) {
        return false;
      }
      String first = tokens.nextToken();
      count = 0;
      label = first.indexOf(':') < 0 ? first : "";
      if (label.indexOf(',') >= 0) {
        throw lines()
            .error(
                "the label {} has a comma; a row must have one label, written with a decimal point",
                Names.quote(label));
      }
      boolean ascending = label.isEmpty() ? add(first) : true;
      while (tokens.hasMoreTokens()) {
        ascending &= add(tokens.nextToken());
      }
      if (!ascending) {
        sort();
      }
      return true;
    }

    /** Returns whether the indices are still ascending. */
    private boolean add(String token) {
      if (token.startsWith("qid:")) {
        return true;
      }
      int colon = token.indexOf(':');
      long index = colon > 0 ? 0 : -1;
      for (int k = 0; k < colon && index >= 0 && index <= LARGEST_INDEX; k++) {
        char digit = token.charAt(k);
        index = digit >= '0' && digit <= '9' ? 10 * index + digit - '0' : -1;
      }
      double value = NumberStyle.PLAIN.parse(token.substring(colon + 1));
      if (index < 0 || Double.isNaN(value)) {
        throw lines()
            .error(
                "{} is not index:value, with a whole index from 0 up and a finite value",
                Names.quote(token));
      }
      if (index > LARGEST_INDEX) {
        throw lines()
            .error(
                "the index of {} is above the limit of {}. Renumber or hash the features",
                Names.quote(token),
                LARGEST_INDEX);
      }
      if (count == indices.length) {
        indices = Arrays.copyOf(indices, 2 * count);
        values = Arrays.copyOf(values, 2 * count);
      }
      indices[count] = (int) index;
      values[count++] = value;
      return count == 1 || indices[count - 2] < index;
    }

    private void sort() {
      long[] keys =
          IntStream.range(0, count).mapToLong(k -> (long) indices[k] << 32 | k).sorted().toArray();
      double[] unsorted = Arrays.copyOf(values, count);
      for (int k = 0; k < count; k++) {
        indices[k] = (int) (keys[k] >>> 32);
        values[k] = unsorted[(int) keys[k]];
        if (k > 0 && indices[k] == indices[k - 1]) {
          throw lines().error("the index {} appears twice. Keep one of its values", indices[k]);
        }
      }
    }

    @Override
    public boolean isMissing(int column) {
      return column == 0 && Cells.isMissing(label);
    }

    @Override
    public double number(int column) {
      return NumberStyle.PLAIN.parse(label);
    }

    @Override
    public String text(int column) {
      return label;
    }

    @Override
    public void appendVector(int column, double[] more, TileBuilder rows) {
      rows.addSparse(indices, values, count);
    }
  }
}
