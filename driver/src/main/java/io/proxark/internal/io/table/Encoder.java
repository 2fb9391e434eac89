package io.proxark.internal.io.table;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.ExamplesBuilder;
import io.proxark.internal.data.Labels;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Round;
import io.proxark.internal.terms.Entries;
import io.proxark.internal.terms.Key;
import io.proxark.internal.terms.Schema;
import io.proxark.internal.terms.Term;
import io.proxark.internal.terms.Terms;
import io.proxark.internal.text.Cells;
import io.proxark.internal.text.LevelIndex;
import io.proxark.internal.text.NumberStyle;
import java.io.Reader;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Packs a table's rows by a {@link Schema}. A row with a missing cell that has no fill is counted.
 * A fit leaves it out; in a prediction it stays, with no features and the offset NaN.
 */
public final class Encoder implements Round.Task<Cursor, Examples> {
  private static final long serialVersionUID = 1L;
  private static final int NONE = -1;

  private final Schema schema;
  private final Map<String, Integer> positions = new HashMap<>();
  private final int vector;
  private final int label;
  private final int weight;
  private final int offset;
  private final SideColumns sides;
  private final boolean classifies;
  private final boolean predicting;
  private final List<String> classes;
  private final BitSet read;

  /** For a fit. With {@code classifies}, labels may be text. */
  public Encoder(Table table, Schema schema, boolean classifies) {
    this(table, schema, classifies, false, List.of(), List.of());
  }

  /**
   * For a prediction, in which labels and weights are optional, and serve only its scores.
   *
   * @param classes those of the model; a label is then the index of its class, or −1
   * @param kept columns that are copied as they are
   */
  public static Encoder predicting(
      Table table, Schema schema, List<String> classes, List<String> kept) {
    return new Encoder(table, schema, !classes.isEmpty(), true, classes, kept);
  }

  private Encoder(
      Table table,
      Schema schema,
      boolean classifies,
      boolean predicting,
      List<String> classes,
      List<String> kept) {
    this.schema = schema;
    this.classifies = classifies;
    this.predicting = predicting;
    this.classes = classes;

    ColumnFinder columns = new ColumnFinder(table);
    Stream.concat(schema.predictors(), schema.keys().stream().map(Key::name))
        .flatMap(column -> schema.computed(column).stream())
        .forEach(
            column ->
                column
                    .inputs()
                    .forEach(input -> columns.scalar("a part of " + column.name(), input)));
    columns.check();
    Stream.concat(
            schema.terms().stream(), schema.keys().stream().flatMap(key -> key.terms().stream()))
        .flatMap(term -> term.columns().stream())
        .distinct()
        .forEach(column -> positions.put(column, columns.scalar("a feature", column)));
    vector = columns.vector("the features", schema.vector());
    label = columns.scalar("the label", present(table, schema.label()));
    weight = columns.scalar("the weight", present(table, schema.weight()));
    offset = columns.scalar("the offset", schema.offset());
    sides = new SideColumns(columns, schema, kept);
    columns.check();
    read = columns.located();
  }

  /** Those of the table that it reads. */
  public BitSet columns() {
    return read;
  }

  /** Null for a column that a prediction can do without, and that the table lacks. */
  private @Nullable String present(Table table, @Nullable String name) {
    return predicting && name != null && table.names().find(name).isEmpty() ? null : name;
  }

  private int position(String column) {
    return requireNonNull(positions.get(column));
  }

  @Override
  public Examples run(Cursor row, Memory memory) {
    return new Run(row).all();
  }

  /** The encoding of one block. */
  private final class Run {
    private final Cursor row;
    private final ExamplesBuilder out = new ExamplesBuilder();
    private final Term.Encoder terms = Terms.encoder(schema.terms(), Encoder.this::position);
    private final int width = Terms.starts(schema.terms())[schema.terms().size()];
    private final Entries entries = new Entries();
    private final LevelIndex ofClasses = new LevelIndex(classes);
    private final SideColumns.Reader others = sides.new Reader(Encoder.this::position);

    Run(Cursor row) {
      this.row = row;
    }

    Examples all() {
      while (row.next()) {
        encode();
      }
      return out.build(width).withSides(others.build());
    }

    /** Apart from the loop, so that the compiler need not compile it once more within that. */
    private void encode() {
      entries.clear();
      terms.encode(row, entries);
      SideColumns.need(row, vector, schema.vector(), entries);
      SideColumns.need(row, predicting ? NONE : label, schema.label(), entries);
      SideColumns.need(row, predicting ? NONE : weight, schema.weight(), entries);
      SideColumns.need(row, offset, schema.offset(), entries);
      others.look(row, predicting, entries);
      entries.unknown().forEach((column, level) -> out.noteUnknown(column, () -> level));
      if (entries.missing().isEmpty()) {
        add();
      } else {
        skip();
      }
    }

    private void add() {
      if (vector != NONE) {
        row.appendVector(
            vector,
            width == 0 ? Program.NOTHING : Arrays.copyOf(entries.values(), width),
            out.features());
      } else if (entries.count() == width) {
        int at = out.features().reserveDense(width);
        System.arraycopy(entries.values(), 0, out.features().buffer(), at, width);
      } else {
        out.features().addSparse(entries.indices(), entries.values(), entries.count());
      }
      double y = label();
      out.add(
          y, weight(), offset == NONE ? 0 : row.finite(offset, String.valueOf(schema.offset())));
      others.add(row, y);
    }

    private void skip() {
      out.noteGaps(entries.missing(), row::place);
      if (predicting) {
        out.features().addSparse(entries.indices(), entries.values(), 0);
        out.add(Double.NaN, 1, Double.NaN);
        others.skip(row);
      }
    }

    private double label() {
      if (label == NONE || (predicting && row.isMissing(label))) {
        return Double.NaN;
      }
      if (predicting && classifies) {
        return ofClasses.find(row, label);
      }
      double number = row.number(label);
      if (classifies) {
        double value =
            Double.isNaN(number) ? Labels.code(Cells.canonical(row.text(label))) : number;
        out.spell(value, () -> className(row.text(label), number));
        return value;
      }
      if (Double.isNaN(number)) {
        throw Checks.invalid(
            "{}, column {}: the label {} is not a finite number. Correct it, or for classes use the"
                + " logistic or the multinomial loss",
            row.place(),
            Names.quote(String.valueOf(schema.label())),
            Names.quote(row.text(label)));
      }
      return number;
    }

    private double weight() {
      if (predicting && weight != NONE) {
        return row.number(weight) > 0 ? row.number(weight) : 0;
      }
      double value = weight == NONE ? 1 : row.finite(weight, String.valueOf(schema.weight()));
      if (value < 0) {
        throw Checks.invalid(
            "{}, column '{}': the weight {} is negative. Weights must be 0 or more",
            row.place(),
            schema.weight(),
            value);
      }
      return value;
    }
  }

  /** As the user wrote it, but for what depends on how the file was saved. */
  private static String className(String text, double number) {
    return Double.isNaN(number)
        ? Cells.canonical(text)
        : NumberStyle.PLAIN.parse(text) == number
            ? text.replace('\u2212', '-')
            : Checks.plain(number);
  }
}
