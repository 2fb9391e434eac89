package io.proxark.internal.io.table;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.engine.Engine;
import io.proxark.internal.round.Round;
import io.proxark.internal.syntax.Computed;
import io.proxark.internal.syntax.ComputedCells;
import io.proxark.internal.syntax.Node.Kind;
import io.proxark.internal.text.NameIndex;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;

/** A table with the columns that a formula computes of it. */
public record ComputedTable(Table table, List<Computed> computed) implements WiderTable {
  /** With those of the columns whose inputs the table has. */
  public static Table of(Table table, List<Computed> all) {
    NameIndex names = table.names();
    List<Computed> possible =
        all.stream()
            .filter(
                column -> column.inputs().stream().allMatch(input -> names.find(input).isPresent()))
            .toList();
    ColumnFinder columns = new ColumnFinder(table);
    possible.forEach(
        column ->
            column.inputs().forEach(input -> columns.scalar("a part of " + column.name(), input)));
    columns.check();
    return possible.isEmpty() ? table : new ComputedTable(table, possible);
  }

  @Override
  public List<Column> added() {
    return computed.stream()
        .map(
            column ->
                new Column(column.name(), column.expression() == null ? Kind.TEXT : Kind.NUMBER))
        .toList();
  }

  /** A column of the table that is named as a computed one gives way to it. */
  @Override
  public List<Column> columns() {
    Set<String> taken = computed.stream().map(Computed::name).collect(Collectors.toSet());
    Stream<Column> own =
        table.columns().stream()
            .map(
                column ->
                    taken.contains(column.name())
                        ? new Column("`" + column.name() + "`", column.kind())
                        : column);
    return Stream.concat(own, added().stream()).toList();
  }

  @Override
  public <B> Engine<B> scan(BitSet read, Round.Task<Cursor, B> task) {
    int first = table.columns().size();
    List<Computed> own = computed;
    NameIndex names = table.names();
    Map<String, Integer> positions = new HashMap<>();
    own.forEach(
        column ->
            column
                .inputs()
                .forEach(input -> positions.put(input, names.find(input).orElseThrow())));
    BitSet stored = read.get(0, first);
    read.get(first, first + own.size()).stream()
        .forEach(
            k ->
                own.get(k)
                    .inputs()
                    .forEach(input -> stored.set(requireNonNull(positions.get(input)))));
    return table.scan(
        stored,
        (rows, memory) -> {
          ComputedCells cells =
              new ComputedCells(first, own, input -> requireNonNull(positions.get(input)));
          return task.run(new ForwardingCursor(rows, cells.after(rows)), memory);
        });
  }
}
