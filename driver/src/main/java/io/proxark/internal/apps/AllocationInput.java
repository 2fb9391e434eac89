package io.proxark.internal.apps;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.allocation.Pairs;
import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.io.table.Cursor;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Shared;
import io.proxark.internal.text.LevelIndex;
import io.proxark.internal.text.Texts;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads the tables of an allocation. */
final class AllocationInput {
  private AllocationInput() {}

  /** The items, in the order of their table. */
  record Capacities(String source, Texts items, double[] limits, double[] minimums)
      implements Serializable {}

  private record Capacity(String item, double limit, double minimum) implements Serializable {}

  private record Price(String item, double price) implements Serializable {}

  private record Column(int index, String name, boolean numeric) implements Serializable {
    static Column of(Table table, String name) {
      int index = table.locate(table.names(), "the allocation", name);
      Table.Kind kind = table.columns().get(index).kind();
      require(
          kind.isScalar(),
          "{}: the column '{}' holds neither numbers nor text. Convert it",
          table.source(),
          name);
      return new Column(index, name, kind == Table.Kind.NUMBER);
    }

    static @Nullable Column optional(Table table, String name) {
      return table.names().find(name).isPresent() ? of(table, name) : null;
    }

    String level(Cursor row) {
      if (row.isMissing(index)) {
        throw Checks.invalid(
            "{}: the {} is missing. Fill it in, or delete the row", row.place(), name);
      }
      return LevelIndex.nameOf(row.text(index), () -> row.number(index), numeric);
    }

    double number(Cursor row) {
      return row.finite(index, name);
    }
  }

  /** Names the columns that are not among these, since one may have been meant to count. */
  static void nameUnused(Table table, List<String> used, Consumer<String> warnings) {
    Set<Integer> known =
        used.stream()
            .flatMap(name -> table.names().find(name).stream().boxed())
            .collect(Collectors.toSet());
    List<String> others =
        IntStream.range(0, table.columns().size())
            .filter(c -> !known.contains(c) && table.columns().get(c).kind() != Table.Kind.INDEX)
            .mapToObj(c -> Names.quote(table.columns().get(c).name()))
            .toList();
    if (!others.isEmpty()) {
      warnings.accept(
          table.source()
              + " has columns that are not used: "
              + String.join(", ", others)
              + ". Only "
              + String.join(", ", used)
              + " are read");
    }
  }

  static Capacities capacities(Table table) {
    Column item = Column.of(table, "item");
    Column capacity = Column.of(table, "capacity");
    Column minimum = Column.optional(table, "minimum");
    List<Capacity> all =
        collect(table, "read capacities", (row, memory) -> capacity(row, item, capacity, minimum));
    require(!all.isEmpty(), "{} has no rows. Give each item a capacity", table.source());
    Texts.Numbering items = new Texts.Numbering();
    for (int k = 0; k < all.size(); k++) {
      require(
          items.add(all.get(k).item) == k,
          "{}: the item '{}' comes twice. Keep one row for each item",
          table.source(),
          all.get(k).item);
    }
    return new Capacities(
        table.source(),
        items.build(),
        all.stream().mapToDouble(Capacity::limit).toArray(),
        all.stream().mapToDouble(Capacity::minimum).toArray());
  }

  private static <T> List<T> collect(Table table, String name, Round.Task<Cursor, T> reader) {
    Round.Task<Cursor, List<T>> run =
        (row, memory) -> {
          List<T> read = new ArrayList<>();
          while (row.next()) {
            read.add(reader.run(row, memory));
          }
          return read;
        };
    return table.reading(
        () -> {
          try (Engine<List<T>> blocks = table.scan(run)) {
            return blocks.run(Round.<List<T>, List<T>>list(name, (block, memory) -> block)).stream()
                .flatMap(List::stream)
                .toList();
          }
        });
  }

  private static Capacity capacity(
      Cursor row, Column item, Column capacity, @Nullable Column minimum) {
    String name = item.level(row);
    double limit = row.isMissing(capacity.index) ? Double.NaN : capacity.number(row);
    if (!(limit >= 0)) {
      throw Checks.invalid(
          "{}: the capacity of the item {} is {}. Give it one of 0 or more",
          row.place(),
          Names.quote(name),
          limit < 0 ? "negative" : "missing");
    }
    double least = minimum == null || row.isMissing(minimum.index) ? 0 : minimum.number(row);
    if (least < 0 || least > limit) {
      throw Checks.invalid(
          "{}: the minimum of the item {} is {}. Give it one from 0 to its capacity",
          row.place(),
          Names.quote(name),
          least);
    }
    return new Capacity(name, limit, least);
  }

  /** An earlier run's prices, by name. A new item starts at 0. */
  static double[] prices(Table table, Texts items) {
    Column item = Column.of(table, "item");
    Column price = Column.of(table, "price");
    Map<String, Double> known = new HashMap<>();
    collect(table, "read prices", (row, memory) -> new Price(item.level(row), price.number(row)))
        .forEach(each -> known.put(each.item, each.price));
    return Vectors.of(items.count(), i -> known.getOrDefault(items.get(i), 0.0));
  }

  /** The task that reads a run of users, with their limits as the values. */
  static Round.Task<Cursor, Pairs> limits(Table table) {
    Column user = Column.of(table, "user");
    Column limit = Column.of(table, "limit");
    return (row, memory) -> {
      Texts.Numbering names = new Texts.Numbering();
      IntStream.Builder users = IntStream.builder();
      DoubleStream.Builder limits = DoubleStream.builder();
      while (row.next()) {
        double most = limit.number(row);
        if (most < 0) {
          throw Checks.invalid(
              "{}: the limit {} is negative. Give one of 0 or more", row.place(), most);
        }
        users.add(names.add(user.level(row)));
        limits.add(most);
      }
      double[] values = limits.build().toArray();
      return new Pairs(
          KeyColumn.of(names.build(), users.build().toArray()),
          new int[values.length],
          values,
          values);
    };
  }

  /** The task that reads a run of rows of the values. */
  static Round.Task<Cursor, Pairs> pairs(Table table, Shared<Capacities> capacities) {
    Column user = Column.of(table, "user");
    Column item = Column.of(table, "item");
    Column value = Column.of(table, "value");
    Column cost = Column.optional(table, "cost");
    return (row, memory) -> {
      Texts known = capacities.value().items();
      Map<String, Integer> numbers = new HashMap<>();
      IntStream.range(0, known.count()).forEach(k -> numbers.put(known.get(k), k));
      Texts.Numbering names = new Texts.Numbering();
      IntStream.Builder users = IntStream.builder();
      IntStream.Builder items = IntStream.builder();
      DoubleStream.Builder values = DoubleStream.builder();
      DoubleStream.Builder costs = DoubleStream.builder();
      while (row.next()) {
        Integer number = numbers.get(item.level(row));
        if (number == null) {
          throw Checks.invalid(
              "{}: the item {} has no capacity. Add it to {}",
              row.place(),
              Names.quote(item.level(row)),
              capacities.value().source());
        }
        users.add(names.add(user.level(row)));
        items.add(number);
        values.add(value.number(row));
        double taken = cost == null ? 1 : cost.number(row);
        if (taken < 0) {
          throw Checks.invalid(
              "{}: the cost {} is negative. Give one of 0 or more", row.place(), taken);
        }
        costs.add(taken);
      }
      return new Pairs(
          KeyColumn.of(names.build(), users.build().toArray()),
          items.build().toArray(),
          values.build().toArray(),
          costs.build().toArray());
    };
  }
}
