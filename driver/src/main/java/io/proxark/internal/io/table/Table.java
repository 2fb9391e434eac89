package io.proxark.internal.io.table;

import io.proxark.internal.check.Names;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.round.Round;
import io.proxark.internal.text.Habits;
import io.proxark.internal.text.NameIndex;
import java.io.Serializable;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Rows with named columns. */
public interface Table {
  /** What a column holds. */
  enum Kind {
    NUMBER,
    TEXT,
    /** All the features of a row at once. */
    VECTOR,
    /** Row names or numbers, which are no feature. */
    INDEX,
    /** A type that no model can use. */
    OTHER;

    /** Whether a cell is one number or one text. */
    public boolean isScalar() {
      return this != VECTOR && this != OTHER;
    }
  }

  /** A column's name and what it seems to hold. */
  record Column(String name, Kind kind) implements Serializable {}

  /** Names the table in messages. */
  String source();

  List<Column> columns();

  /** Where its blocks run. */
  Platform platform();

  /**
   * An engine with a block for each run of rows, in order. The task runs when a round needs it.
   *
   * @param read the only columns whose cells the task may ask for
   */
  <B> Engine<B> scan(BitSet read, Round.Task<Cursor, B> task);

  /** The same on all columns. */
  default <B> Engine<B> scan(Round.Task<Cursor, B> task) {
    return scan(columnsAt(IntStream.range(0, columns().size())), task);
  }

  static BitSet columnsAt(IntStream positions) {
    return positions.collect(BitSet::new, BitSet::set, BitSet::or);
  }

  /**
   * The result of a first use of {@link #scan}; a table may find out that it has to start again.
   */
  default <T> T reading(Supplier<T> use) {
    return use.get();
  }

  /** Whether a column may become the label for being the last. */
  default boolean mayBeLabel(Column column) {
    return column.kind() != Kind.INDEX;
  }

  /** Whether vectors may number their entries from 1. */
  default boolean mayCountFromOne() {
    return false;
  }

  /** What was detected about the files that is not the default. */
  default List<String> findings() {
    return List.of();
  }

  /** What had to be guessed about the files. */
  default List<String> doubts() {
    return List.of();
  }

  default Habits habits() {
    return Habits.NONE;
  }

  /** The order that the table itself gives a column's levels; empty if it gives none. */
  default List<String> order(String column) {
    return List.of();
  }

  default NameIndex names() {
    return new NameIndex(columns().stream().map(Column::name).toList());
  }

  /** The column that plays a role, or an error that lists the nearest names. */
  default int locate(NameIndex names, String role, String name) {
    return names.get(name, () -> source() + " has no column " + Names.quote(name) + " for " + role);
  }
}
