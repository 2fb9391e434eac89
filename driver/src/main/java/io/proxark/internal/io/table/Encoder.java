package io.proxark.internal.io.table;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.ExamplesBuilder;
import io.proxark.internal.data.Labels;
import io.proxark.internal.io.Cells;
import io.proxark.internal.io.Lines;
import io.proxark.internal.io.NumberStyle;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Packs a table's rows by a {@link Schema}. A row with a missing cell that has no fill is counted
 * and left out.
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
  private final boolean classes;
  private final boolean predicting;

  /**
   * @param classes whether labels may be text
   * @param predicting whether labels are optional, and weights are not wanted
   */
  public Encoder(Table table, Schema schema, boolean classes, boolean predicting) {
    this.schema = schema;
    this.classes = classes;
    this.predicting = predicting;
    NameIndex names = table.names();
    inputs =
        schema.inputs().stream()
            .mapToInt(input -> scalar(table, names, "a feature", input.name()))
            .toArray();
    vector = schema.vector() == null ? NONE : table.locate(names, "the features", schema.vector());
    require(
        vector == NONE || table.columns().get(vector).kind() == Table.Kind.VECTOR,
        "{}: the column '{}' must hold vectors or arrays of numbers",
        table.source(),
        schema.vector());
    boolean unlabelled =
        schema.label() == null || (predicting && names.find(schema.label()).isEmpty());
    label = unlabelled ? NONE : scalar(table, names, "the label", schema.label());
    weight = predicting ? NONE : scalar(table, names, "the weight", schema.weight());
    offset = scalar(table, names, "the offset", schema.offset());
  }

  private static int scalar(Table table, NameIndex names, String role, @Nullable String name) {
    if (name == null) {
      return NONE;
    }
    int column = table.locate(names, role, name);
    Table.Kind kind = table.columns().get(column).kind();
    require(
        kind != Table.Kind.VECTOR && kind != Table.Kind.OTHER,
        "{}: the column {} cannot be {}, since it holds neither numbers nor text. Convert it, or"
            + " leave it out with --exclude",
        table.source(),
        Lines.quote(name),
        role);
    return column;
  }

  /** The cell's number, or an error that names its place. */
  public static double number(Cursor row, int column, String name) {
    double value = row.number(column);
    if (Double.isNaN(value)) {
      throw row.isMissing(column)
          ? Checks.invalid("{}, column {}: the cell is missing", row.place(), Lines.quote(name))
          : Checks.invalid(
              "{}, column {}: {} is not a finite number, in a column of numbers. Correct the cell;"
                  + " if its decimal mark is the cause, set --decimal",
              row.place(),
              Lines.quote(name),
              Lines.quote(row.text(column)));
    }
    return value;
  }

  @Override
  public Examples run(Cursor row, Memory memory) {
    ExamplesBuilder out = new ExamplesBuilder();
    List<Map<String, Integer>> levels = schema.inputs().stream().map(Encoder::positions).toList();
    int width = schema.featureNames().size();
    int[] indices = new int[inputs.length];
    double[] values = new double[inputs.length];
    List<String> lacking = new ArrayList<>();
    while (row.next()) {
      lacking.clear();
      int count = 0;
      for (int k = 0, feature = 0; k < inputs.length; k++) {
        Schema.Input input = schema.inputs().get(k);
        boolean text = input.levels() != null;
        double value = text ? 1 : row.number(inputs[k]);
        boolean missing = (text || Double.isNaN(value)) && row.isMissing(inputs[k]);
        if (missing && Double.isNaN(input.fill())) {
          lacking.add(input.name());
        } else if (!text) {
          indices[count] = feature;
          values[count++] =
              missing
                  ? input.fill()
                  : Double.isNaN(value) ? number(row, inputs[k], input.name()) : value;
        } else if (!missing) {
          int level = level(levels.get(k), row.text(inputs[k]));
          indices[count] = feature + level;
          values[count] = 1;
          count += level == NONE ? 0 : 1;
        }
        feature += text ? levels.get(k).size() : 1;
      }
      noteIfMissing(row, vector, schema.vector(), lacking);
      noteIfMissing(row, predicting ? NONE : label, schema.label(), lacking);
      noteIfMissing(row, weight, schema.weight(), lacking);
      noteIfMissing(row, offset, schema.offset(), lacking);
      if (!lacking.isEmpty()) {
        out.noteGaps(lacking.size(), () -> row.place() + ", column " + Lines.quote(lacking.get(0)));
        continue;
      }
      if (vector != NONE) {
        row.appendVector(vector, out.features());
      } else if (count == width) {
        int at = out.features().reserveDense(width);
        System.arraycopy(values, 0, out.features().buffer(), at, width);
      } else {
        out.features().addSparse(indices, values, count);
      }
      out.add(
          label(row, out),
          weight(row),
          offset == NONE ? 0 : number(row, offset, String.valueOf(schema.offset())));
    }
    return out.build(width);
  }

  private static Map<String, Integer> positions(Schema.Input input) {
    Map<String, Integer> positions = new HashMap<>();
    if (input.levels() != null) {
      input.levels().forEach(level -> positions.put(level, positions.size()));
    }
    return positions;
  }

  /** The exact text comes first, since a stored model may have levels that are not canonical. */
  private static int level(Map<String, Integer> positions, String text) {
    Integer exact = positions.get(text);
    return exact != null ? exact : positions.getOrDefault(Cells.canonical(text), NONE);
  }

  private static void noteIfMissing(
      Cursor row, int column, @Nullable String name, List<String> lacking) {
    if (column != NONE && row.isMissing(column)) {
      lacking.add(String.valueOf(name));
    }
  }

  private double label(Cursor row, ExamplesBuilder out) {
    if (label == NONE || (predicting && row.isMissing(label))) {
      return Double.NaN;
    }
    double value = row.number(label);
    if (classes) {
      double number = value;
      value = Double.isNaN(value) ? Labels.code(Cells.canonical(row.text(label))) : value;
      out.spell(value, () -> className(row.text(label), number));
    } else if (Double.isNaN(value)) {
      throw Checks.invalid(
          "{}, column {}: the label {} is not a finite number. Correct it, or for classes use the"
              + " logistic or the multinomial loss",
          row.place(),
          Lines.quote(String.valueOf(schema.label())),
          Lines.quote(row.text(label)));
    }
    return value;
  }

  /** As the user wrote it, but for what depends on how the file was saved. */
  private static String className(String text, double number) {
    return Double.isNaN(number)
        ? Cells.canonical(text)
        : NumberStyle.PLAIN.parse(text) == number
            ? text.replace('\u2212', '-')
            : Checks.plain(number);
  }

  private double weight(Cursor row) {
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
