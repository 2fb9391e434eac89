package io.proxark.internal.io.table;

import io.proxark.internal.check.Checks;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.ExamplesBuilder;
import io.proxark.internal.data.Labels;
import io.proxark.internal.data.Texts;
import io.proxark.internal.io.Cells;
import io.proxark.internal.io.Lines;
import io.proxark.internal.io.NumberStyle;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Packs a table's rows by a {@link Schema}. A row with a missing cell that has no fill is counted.
 * A fit leaves it out; in a prediction it stays, with no features and the offset NaN.
 */
public final class Encoder implements Round.Task<Cursor, Examples> {
  private static final long serialVersionUID = 1L;
  private static final int NONE = -1;

  private final Schema schema;
  private final int[] inputs;
  private final int vector;
  private final int label;
  private final int weight;
  private final int offset;
  private final SideColumns sides;
  private final boolean classifies;
  private final boolean predicting;
  private final List<String> classes;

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
    inputs =
        schema.inputs().stream()
            .mapToInt(input -> columns.scalar("a feature", input.name()))
            .toArray();
    vector = columns.vector("the features", schema.vector());
    label = columns.scalar("the label", present(table, schema.label()));
    weight = columns.scalar("the weight", present(table, schema.weight()));
    offset = columns.scalar("the offset", schema.offset());
    sides = new SideColumns(columns, schema, kept);
    columns.check();
  }

  /** Null for a column that a prediction can do without, and that the table lacks. */
  private @Nullable String present(Table table, @Nullable String name) {
    return predicting && name != null && table.names().find(name).isEmpty() ? null : name;
  }

  /** The cell's number, or an error that names its place. */
  public static double number(Cursor row, int column, String name) {
    double value = row.number(column);
    if (Double.isNaN(value)) {
      throw row.isMissing(column)
          ? Checks.invalid(
              "{}, column {}: the cell is missing. Fill it in", row.place(), Lines.quote(name))
          : Checks.invalid(
              "{}, column {}: {} is not a finite number, in a column of numbers. {}",
              row.place(),
              Lines.quote(name),
              Lines.quote(row.text(column)),
              Review.advice(row.text(column)));
    }
    return value;
  }

  @Override
  public Examples run(Cursor row, Memory memory) {
    return new Run(row).all();
  }

  /** The encoding of one block. */
  private final class Run {
    private final Cursor row;
    private final ExamplesBuilder out = new ExamplesBuilder();
    private final List<LevelIndex> levels =
        schema.inputs().stream()
            .map(input -> new LevelIndex(Objects.requireNonNullElse(input.levels(), List.of())))
            .toList();
    private final LevelIndex ofClasses = new LevelIndex(classes);
    private final SideColumns.Reader others = sides.new Reader();

    private final int width = schema.inputs().stream().mapToInt(Schema.Input::width).sum();
    private final int[] indices = new int[inputs.length];
    private final double[] values = new double[inputs.length];
    private final List<String> lacking = new ArrayList<>();

    Run(Cursor row) {
      this.row = row;
    }

    Examples all() {
      while (row.next()) {
        lacking.clear();
        int count = readInputs();
        findGaps();
        if (lacking.isEmpty()) {
          add(count);
        } else {
          skip();
        }
      }
      return out.build(width).withSides(others.build());
    }

    private int readInputs() {
      int count = 0;
      for (int k = 0, feature = 0; k < inputs.length; k++) {
        Schema.Input input = schema.inputs().get(k);
        double value = input.isText() ? 1 : row.number(inputs[k]);
        boolean missing =
            (input.isText() || Double.isNaN(value))
                && row.isMissing(inputs[k])
                && !levels.get(k).spells(row, inputs[k]);
        if (missing && Double.isNaN(input.fill())) {
          lacking.add(input.name());
        } else if (!input.isText()) {
          indices[count] = feature;
          values[count++] = missing ? input.fill() : Double.isNaN(value) ? truth(k) : value;
        } else if (!missing) {
          int level = level(k, input);
          indices[count] = feature + level;
          values[count] = 1;
          count += level == LevelIndex.UNKNOWN ? 0 : 1;
        }
        feature += input.width();
      }
      return count;
    }

    /** A column of truth values that a model saw as 1 and 0 may now be text. */
    private double truth(int k) {
      double value = predicting ? LevelIndex.orTruth(Double.NaN, row.text(inputs[k])) : Double.NaN;
      return Double.isNaN(value) ? number(row, inputs[k], schema.inputs().get(k).name()) : value;
    }

    private int level(int k, Schema.Input input) {
      int column = inputs[k];
      if (input.buckets() > 0) {
        return Texts.bucket(
            NameIndex.loosely(LevelIndex.nameOf(row.text(column), () -> row.number(column), true)),
            input.buckets());
      }
      int level = levels.get(k).find(row, column);
      if (level == LevelIndex.UNKNOWN) {
        out.noteUnknown(input.name(), () -> row.text(column));
      }
      return level;
    }

    private void findGaps() {
      noteIfMissing(vector, schema.vector());
      noteIfMissing(predicting ? NONE : label, schema.label());
      noteIfMissing(predicting ? NONE : weight, schema.weight());
      noteIfMissing(offset, schema.offset());
      sides.forEachNeeded(predicting, (name, column) -> noteIfMissing(column, name));
    }

    private void noteIfMissing(int column, @Nullable String name) {
      if (column != NONE && row.isMissing(column) && !lacking.contains(name)) {
        lacking.add(String.valueOf(name));
      }
    }

    private void add(int count) {
      if (vector != NONE) {
        row.appendVector(vector, values, out.features());
      } else if (count == width) {
        int at = out.features().reserveDense(width);
        System.arraycopy(values, 0, out.features().buffer(), at, width);
      } else {
        out.features().addSparse(indices, values, count);
      }
      out.add(
          label(),
          weight(),
          offset == NONE ? 0 : number(row, offset, String.valueOf(schema.offset())));
      others.add(row, indices, values, count);
    }

    private void skip() {
      out.noteGaps(lacking, row::place);
      if (predicting) {
        out.features().addSparse(indices, values, 0);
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
            Lines.quote(String.valueOf(schema.label())),
            Lines.quote(row.text(label)));
      }
      return number;
    }

    private double weight() {
      if (predicting && weight != NONE) {
        return row.number(weight) > 0 ? row.number(weight) : 0;
      }
      double value = weight == NONE ? 1 : number(row, weight, String.valueOf(schema.weight()));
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
