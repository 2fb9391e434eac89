package io.proxark.internal.io.table;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.engine.Engine;
import io.proxark.internal.round.Round;
import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What some columns of a table hold, from one round.
 *
 * @param columns by position
 * @param complete whether every row was seen
 * @param guess the warning of a guessed encoding, if there is one
 */
record Profile(Map<Integer, ColumnProfile> columns, boolean complete, @Nullable String guess)
    implements Serializable {
  /**
   * A glance at text sees this many cells of each block: all of a spreadsheet, and a tenth of a
   * large block.
   */
  private static final int CELLS_OF_A_GLANCE = 2_000_000;

  /** Columns with types hold no stray words, so a glance at them only has to tell what they are. */
  private static final int CELLS_OF_A_TYPED_GLANCE = 100_000;

  /** About how many numbers a level takes to send. */
  private static final int NUMBERS_PER_LEVEL = 4;

  /**
   * All levels are gathered of the columns that are {@code levelled}, and quantiles of the {@code
   * ordered}.
   */
  static Profile of(
      Table table, int[] chosen, Set<Integer> levelled, Set<Integer> ordered, boolean glance) {
    List<Table.Kind> kinds =
        Arrays.stream(chosen).mapToObj(table.columns()::get).map(Table.Column::kind).toList();
    int cells = table.habits().separator().isEmpty() ? CELLS_OF_A_TYPED_GLANCE : CELLS_OF_A_GLANCE;
    long most = glance ? cells / Math.max(1, chosen.length) + 1 : Long.MAX_VALUE;
    Round.Task<Cursor, Profile> look =
        (row, memory) -> {
          ColumnProfile[] found = new ColumnProfile[chosen.length];
          Arrays.setAll(
              found,
              k ->
                  new ColumnProfile(
                      kinds.get(k), levelled.contains(chosen[k]), ordered.contains(chosen[k])));
          long rows = 0;
          for (; rows < most && row.next(); rows++) {
            for (int k = 0; k < chosen.length; k++) {
              found[k].add(row, chosen[k]);
            }
          }
          for (ColumnProfile column : found) {
            column.settle(rows < most);
          }
          Map<Integer, ColumnProfile> columns = new LinkedHashMap<>();
          IntStream.range(0, chosen.length).forEach(k -> columns.put(chosen[k], found[k]));
          return new Profile(columns, rows < most, row.guess());
        };
    long size =
        NUMBERS_PER_LEVEL
            * ((long) chosen.length * ColumnProfile.FEW_VALUES
                + (long) (levelled.size() + ordered.size()) * SchemaFinder.MOST_LEVELS);
    return table.reading(
        () -> {
          try (Engine<Profile> engine = table.scan(Table.columnsAt(Arrays.stream(chosen)), look)) {
            return engine.run(
                new Round<Profile, Profile>(
                    "look at the columns",
                    Round.Access.NONE,
                    size,
                    (block, memory) -> block.copy(),
                    Profile::merge));
          }
        });
  }

  /** With what all rows hold in some columns, if this one has not seen them all. */
  Profile completing(
      Table table, Set<Integer> needed, Set<Integer> levelled, Set<Integer> ordered) {
    int[] chosen = columns.keySet().stream().filter(needed::contains).mapToInt(c -> c).toArray();
    if (complete || chosen.length == 0) {
      return this;
    }
    Profile whole = of(table, chosen, levelled, ordered, false);
    Map<Integer, ColumnProfile> both = new LinkedHashMap<>(columns);
    both.putAll(whole.columns);
    return new Profile(both, chosen.length == columns.size(), whole.guess);
  }

  /** A merge changes its first profile, which must not be a cached block. */
  private Profile copy() {
    Map<Integer, ColumnProfile> copies = new LinkedHashMap<>();
    columns.forEach((position, column) -> copies.put(position, column.copy()));
    return new Profile(copies, complete, guess);
  }

  private Profile merge(Profile later) {
    columns.forEach((position, column) -> column.merge(later.get(position), complete));
    return new Profile(columns, complete && later.complete, guess == null ? later.guess : guess);
  }

  ColumnProfile get(int column) {
    return requireNonNull(columns.get(column));
  }
}
