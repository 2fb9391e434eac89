package io.proxark.internal.io.table;

import io.proxark.internal.check.Checks;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.data.Sides;
import io.proxark.internal.data.Texts;
import io.proxark.internal.io.Lines;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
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
  private final int stratum;
  private final int cluster;
  private final int[] kept;

  SideColumns(ColumnFinder columns, Schema schema, List<String> keptNames) {
    this.schema = schema;
    keys = schema.keys().stream().mapToInt(key -> columns.scalar("a key", key.name())).toArray();
    slopeVectors =
        schema.keys().stream()
            .mapToInt(key -> columns.vector("slopes", key.slopeVector()))
            .toArray();
    event = columns.scalar("the event", schema.sides().event());
    stratum = columns.scalar("the strata", name(schema.sides().stratum()));
    cluster = columns.scalar("the clusters", name(schema.sides().cluster()));
    kept = keptNames.stream().mapToInt(name -> columns.scalar("--keep", name)).toArray();
  }

  private static @Nullable String name(Schema.@Nullable Key key) {
    return key == null ? null : key.name();
  }

  /** Visits the cells that a row must have. In a prediction it may lack its keys. */
  void forEachNeeded(boolean predicting, ObjIntConsumer<@Nullable String> cell) {
    for (int k = 0; k < keys.length; k++) {
      cell.accept(schema.keys().get(k).name(), predicting ? -1 : keys[k]);
      cell.accept(schema.keys().get(k).slopeVector(), slopeVectors[k]);
    }
    cell.accept(schema.sides().event(), event);
    cell.accept(name(schema.sides().stratum()), stratum);
    cell.accept(name(schema.sides().cluster()), cluster);
  }

  /** Gathers them as a block's rows are read. */
  final class Reader {
    private final KeyReader[] ofKeys = new KeyReader[keys.length];
    private final DoubleStream.Builder events = DoubleStream.builder();
    private final @Nullable KeyReader strata = plain(schema.sides().stratum(), stratum);
    private final @Nullable KeyReader clusters = plain(schema.sides().cluster(), cluster);
    private final Texts.Numbering[] texts = new Texts.Numbering[kept.length];
    private final IntStream.Builder[] codes = new IntStream.Builder[kept.length];

    Reader() {
      List<String> names = keys.length == 0 ? List.of() : schema.featureNames();
      for (int k = 0; k < keys.length; k++) {
        Schema.Key key = schema.keys().get(k);
        int[] slopes =
            slopeVectors[k] < 0
                ? key.slopes().stream().mapToInt(names::indexOf).toArray()
                : new int[0];
        ofKeys[k] = new KeyReader(key, keys[k], slopeVectors[k], slopes);
      }
      Arrays.setAll(texts, k -> new Texts.Numbering());
      Arrays.setAll(codes, k -> IntStream.builder());
    }

    private static @Nullable KeyReader plain(Schema.@Nullable Key key, int column) {
      return key == null ? null : new KeyReader(key, column, -1, new int[0]);
    }

    /** The row's features are the first {@code count} of these entries. */
    void add(Cursor row, int[] indices, double[] values, int count) {
      for (KeyReader key : ofKeys) {
        key.add(row, indices, values, count);
      }
      if (event >= 0) {
        events.add(event(row));
      }
      if (strata != null) {
        strata.add(row, indices, values, count);
      }
      if (clusters != null) {
        clusters.add(row, indices, values, count);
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

    private double event(Cursor row) {
      double code = LevelIndex.orTruth(row.number(event), row.text(event));
      if (code != 0 && code != 1 && code != 2) {
        throw Checks.invalid(
            "{}, column {}: the event is {}. It must be 1 if it happened and 0 if the row was"
                + " censored, or else 2 and 1",
            row.place(),
            Lines.quote(String.valueOf(schema.sides().event())),
            Lines.quote(row.text(event)));
      }
      return code;
    }

    Sides build() {
      double[] happened = event < 0 ? null : events.build().toArray();
      return new Sides(
          Arrays.stream(ofKeys).map(KeyReader::build).toList(),
          null,
          happened,
          strata != null ? strata.build() : happened != null ? oneStratum(happened.length) : null,
          clusters != null ? clusters.build() : null,
          IntStream.range(0, kept.length)
              .mapToObj(k -> KeyColumn.of(texts[k].build(), codes[k].build().toArray()))
              .toList());
    }

    private static KeyColumn oneStratum(int rows) {
      Texts.Numbering nameless = new Texts.Numbering();
      nameless.add("");
      return KeyColumn.of(nameless.build(), new int[rows]);
    }
  }
}
