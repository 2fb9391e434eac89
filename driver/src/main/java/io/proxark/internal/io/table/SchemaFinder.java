package io.proxark.internal.io.table;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Names;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.io.Cells;
import io.proxark.internal.io.Lines;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Round;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses a table's feature columns, and reads it once more if their levels or means are needed.
 */
public final class SchemaFinder {
  public static final int MOST_LEVELS = 100_000;

  /** What to do with missing cells. */
  public enum Missing {
    ERROR,
    DROP,
    MEAN;

    public static Missing named(String name) {
      return Names.choose("way to treat missing cells", name, values());
    }
  }

  /**
   * The user's choices. The label is null to take the column named so, or else the last one.
   *
   * @param only the feature columns; empty for all that have no other role
   */
  public record Roles(
      @Nullable String label,
      @Nullable String weight,
      @Nullable String offset,
      List<String> only,
      List<String> excluded,
      Missing missing) {}

  /** For each feature column, the sum and the count of its numbers, or its distinct texts. */
  private record Census(long rows, double[] sums, double[] counts, List<Set<String>> levels)
      implements Serializable {
    Census merge(Census later) {
      for (int k = 0; k < levels.size(); k++) {
        if (levels.get(k).size() <= MOST_LEVELS) {
          levels.get(k).addAll(later.levels.get(k));
        }
      }
      return new Census(
          rows + later.rows,
          Vectors.plus(sums, later.sums),
          Vectors.plus(counts, later.counts),
          levels);
    }
  }

  private SchemaFinder() {}

  /** With {@code labelled} false, the table is all features. */
  public static Schema find(Table table, Roles roles, boolean labelled, Consumer<String> notes) {
    NameIndex names = table.names();
    List<Table.Column> columns = table.columns();
    String label = labelled ? label(table, roles, notes) : null;
    BitSet chosen = new BitSet();
    roles.only().forEach(name -> chosen.set(table.locate(names, "--features", name)));
    for (int c = 0; roles.only().isEmpty() && c < columns.size(); c++) {
      chosen.set(c, columns.get(c).kind() != Table.Kind.INDEX);
    }
    roles.excluded().forEach(name -> chosen.clear(table.locate(names, "--exclude", name)));
    Stream.of(label, roles.weight(), roles.offset())
        .filter(Objects::nonNull)
        .forEach(name -> names.find(name).ifPresent(chosen::clear));
    int[] vectors =
        chosen.stream().filter(c -> columns.get(c).kind() == Table.Kind.VECTOR).toArray();
    if (vectors.length > 0) {
      int vector =
          Arrays.stream(vectors)
              .filter(c -> columns.get(c).name().equals("features"))
              .findFirst()
              .orElse(vectors[0]);
      if (chosen.cardinality() > 1) {
        notes.accept(
            "the features are the vectors in '"
                + columns.get(vector).name()
                + "'; other columns are not used");
      }
      return new Schema(
          List.of(), columns.get(vector).name(), label, roles.weight(), roles.offset());
    }
    return new Schema(
        inputs(table, chosen.stream().toArray(), roles.missing() == Missing.MEAN, notes),
        null,
        label,
        roles.weight(),
        roles.offset());
  }

  private static String label(Table table, Roles roles, Consumer<String> notes) {
    NameIndex names = table.names();
    if (roles.label() != null) {
      return table.columns().get(table.locate(names, "--label", roles.label())).name();
    }
    String name =
        table.columns().get(names.find("label").orElse(table.columns().size() - 1)).name();
    if (names.find("label").isEmpty()) {
      notes.accept(
          "the label is the last column, " + Lines.quote(name) + "; --label names another");
    }
    return name;
  }

  private static List<Schema.Input> inputs(
      Table table, int[] chosen, boolean fills, Consumer<String> notes) {
    List<Table.Column> columns = Arrays.stream(chosen).mapToObj(table.columns()::get).toList();
    if (!fills && columns.stream().noneMatch(column -> column.kind() == Table.Kind.TEXT)) {
      return columns.stream()
          .map(column -> new Schema.Input(column.name(), null, Double.NaN))
          .toList();
    }
    Census census =
        table.reading(
            () -> {
              try (Engine<Census> engine =
                  table.scan((cursor, memory) -> count(cursor, chosen, columns))) {
                return engine.run(
                    Round.of("find levels and means", (block, memory) -> block, Census::merge));
              }
            });
    List<Schema.Input> inputs = new ArrayList<>();
    for (int k = 0; k < chosen.length; k++) {
      String name = columns.get(k).name();
      List<String> levels =
          columns.get(k).kind() == Table.Kind.TEXT
              ? census.levels().get(k).stream().sorted().toList()
              : null;
      if (levels != null) {
        require(
            levels.size() <= MOST_LEVELS
                && (levels.size() < 10 || levels.size() < 0.8 * census.rows()),
            "{}, column {}: this text takes {} values in {} rows, such as {}, so it names rows"
                + " rather than describes them. Leave it out with --exclude, or write it as plain"
                + " numbers",
            table.source(),
            Lines.quote(name),
            (levels.size() > MOST_LEVELS ? "over " : "") + Math.min(levels.size(), MOST_LEVELS),
            census.rows(),
            Lines.quote(levels.isEmpty() ? "" : levels.get(0)));
        notes.accept(
            "the column "
                + Lines.quote(name)
                + " is text, and becomes "
                + levels.size()
                + " one-hot features");
      }
      inputs.add(
          new Schema.Input(
              name,
              levels,
              fills ? Vectors.ratio(census.sums()[k], census.counts()[k]) : Double.NaN));
    }
    return inputs;
  }

  private static Census count(Cursor row, int[] chosen, List<Table.Column> columns) {
    double[] sums = new double[chosen.length];
    double[] counts = new double[chosen.length];
    List<Set<String>> levels =
        columns.stream().<Set<String>>map(column -> new HashSet<>()).toList();
    long rows = 0;
    for (; row.next(); rows++) {
      for (int k = 0; k < chosen.length; k++) {
        Table.Kind kind = columns.get(k).kind();
        if (kind == Table.Kind.NUMBER && !row.isMissing(chosen[k])) {
          sums[k] += Encoder.number(row, chosen[k], columns.get(k).name());
          counts[k]++;
        } else if (kind == Table.Kind.TEXT
            && !row.isMissing(chosen[k])
            && levels.get(k).size() <= MOST_LEVELS) {
          levels.get(k).add(Cells.canonical(row.text(chosen[k])));
        }
      }
    }
    return new Census(rows, sums, counts, levels);
  }
}
