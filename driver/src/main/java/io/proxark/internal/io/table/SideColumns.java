package io.proxark.internal.io.table;

import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.data.Sides;
import io.proxark.internal.terms.Entries;
import io.proxark.internal.terms.Key;
import io.proxark.internal.terms.Schema;
import io.proxark.internal.text.LevelIndex;
import io.proxark.internal.text.TableRow;
import io.proxark.internal.text.Texts;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Where a table has the columns that are no features. A position is −1 if there is none. */
final class SideColumns implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Schema schema;
  private final int[] keys;
  private final int[] slopeVectors;
  private final int event;
  private final int start;
  private final int stratum;
  private final int[] clusters;

  /** By cluster, the key on the same column, whose levels serve it too; −1 for none. */
  private final int[] twins;

  private final int[] kept;

  SideColumns(ColumnFinder columns, Schema schema, List<String> keptNames) {
    this.schema = schema;
    keys = schema.keys().stream().mapToInt(key -> columns.scalar("a key", key.name())).toArray();
    slopeVectors =
        schema.keys().stream()
            .mapToInt(key -> columns.vector("slopes", key.slopeVector()))
            .toArray();
    event = columns.scalar("the event", schema.sides().event());
    start = columns.scalar("the start", schema.sides().start());
    stratum = columns.scalar("the strata", name(schema.sides().stratum()));
    clusters =
        schema.sides().clusters().stream()
            .mapToInt(key -> columns.scalar("the clusters", key.name()))
            .toArray();
    twins = Arrays.stream(clusters).map(Arrays.stream(keys).boxed().toList()::indexOf).toArray();
    kept = keptNames.stream().mapToInt(name -> columns.scalar("--keep", name)).toArray();
  }

  private static @Nullable String name(@Nullable Key key) {
    return key == null ? null : key.name();
  }

  /** Notes a cell that a row must have. */
  static void need(TableRow row, int column, @Nullable String name, Entries notes) {
    if (column >= 0 && row.isMissing(column)) {
      notes.lack(String.valueOf(name));
    }
  }

  /** Gathers them as a block's rows are read. */
  final class Reader {
    private final KeyReader[] ofKeys = new KeyReader[keys.length];
    private final DoubleStream.Builder events = DoubleStream.builder();
    private final DoubleStream.Builder starts = DoubleStream.builder();
    private final @Nullable KeyReader strata;
    private final KeyReader[] ofClusters = new KeyReader[clusters.length];
    private final Texts.Numbering[] texts = new Texts.Numbering[kept.length];
    private final IntStream.Builder[] codes = new IntStream.Builder[kept.length];

    Reader(ToIntFunction<String> positions) {
      Key ofStrata = schema.sides().stratum();
      strata = ofStrata == null ? null : new KeyReader(ofStrata, stratum, -1, positions);
      Arrays.setAll(
          ofKeys, k -> new KeyReader(schema.keys().get(k), keys[k], slopeVectors[k], positions));
      Arrays.setAll(
          ofClusters,
          k -> new KeyReader(schema.sides().clusters().get(k), clusters[k], -1, positions));
      Arrays.setAll(texts, k -> new Texts.Numbering());
      Arrays.setAll(codes, k -> IntStream.builder());
    }

    /** Reads the row's slopes, and notes what it lacks. In a prediction it may lack its keys. */
    void look(Cursor row, boolean predicting, Entries notes) {
      for (int k = 0; k < keys.length; k++) {
        need(row, predicting ? -1 : keys[k], schema.keys().get(k).name(), notes);
        ofKeys[k].look(row, notes);
      }
      need(row, event, schema.sides().event(), notes);
      need(row, start, schema.sides().start(), notes);
      need(row, stratum, name(schema.sides().stratum()), notes);
      for (int k = 0; k < clusters.length; k++) {
        need(row, clusters[k], schema.sides().clusters().get(k).name(), notes);
      }
    }

    /** The row that was looked at, which has this label. */
    void add(Cursor row, double label) {
      for (KeyReader key : ofKeys) {
        key.add(row);
      }
      if (event >= 0) {
        events.add(event(row));
      }
      if (start >= 0) {
        starts.add(start(row, label));
      }
      if (strata != null) {
        strata.add(row);
      }
      for (int k = 0; k < clusters.length; k++) {
        if (twins[k] < 0) {
          ofClusters[k].add(row);
        }
      }
      keep(row);
    }

    /** For a row that is not predicted. */
    void skip(Cursor row) {
      Arrays.stream(ofKeys).forEach(KeyReader::skip);
      keep(row);
    }

    private void keep(Cursor row) {
      for (int k = 0; k < kept.length; k++) {
        String cell = row.verbatim(kept[k]);
        codes[k].add(cell == null ? -1 : texts[k].add(cell));
      }
    }

    private double start(Cursor row, double stop) {
      double time = row.finite(start, String.valueOf(schema.sides().start()));
      if (!(time < stop)) {
        throw Checks.invalid(
            "{}: the row starts at {} and stops at {}. It must stop after it starts",
            row.place(),
            time,
            stop);
      }
      return time;
    }

    private double event(Cursor row) {
      return eventCode(row, event, String.valueOf(schema.sides().event()));
    }

    Sides build() {
      Map<Sides.Side, double[]> numbers = new HashMap<>();
      double[] happened = events.build().toArray();
      if (event >= 0) {
        numbers.put(Sides.Side.EVENT, happened);
      }
      if (start >= 0) {
        numbers.put(Sides.Side.START, starts.build().toArray());
      }
      List<KeyColumn> keyed = Arrays.stream(ofKeys).map(KeyReader::build).toList();
      return new Sides(
          keyed,
          null,
          numbers,
          strata != null
              ? strata.build()
              : event >= 0 ? KeyColumn.of(Texts.of(List.of("")), new int[happened.length]) : null,
          IntStream.range(0, clusters.length)
              .mapToObj(
                  k ->
                      twins[k] < 0
                          ? ofClusters[k].build()
                          : KeyColumn.of(keyed.get(twins[k]).levels(), keyed.get(twins[k]).codes()))
              .toList(),
          IntStream.range(0, kept.length)
              .mapToObj(k -> KeyColumn.of(texts[k].build(), codes[k].build().toArray()))
              .toList());
    }
  }

  private static double eventCode(Cursor row, int column, String name) {
    double code = LevelIndex.orTruth(row.number(column), row.text(column));
    if (code != 0 && code != 1 && code != 2) {
      throw Checks.invalid(
          "{}, column {}: the event is {}. It must be 1 if it happened and 0 if the row was"
              + " censored, or else 2 and 1",
          row.place(),
          Names.quote(name),
          Names.quote(row.text(column)));
    }
    return code;
  }
}
