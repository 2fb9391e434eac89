package io.proxark.internal.io.table;

import io.proxark.internal.engine.Platform;
import io.proxark.internal.text.Habits;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;

/** Another table, with some columns after its own. */
interface WiderTable extends Table {
  Table table();

  List<Column> added();

  @Override
  default List<Column> columns() {
    return Stream.concat(table().columns().stream(), added().stream()).toList();
  }

  @Override
  default boolean mayBeLabel(Column column) {
    return table().mayBeLabel(column) && !added().contains(column);
  }

  @Override
  default String source() {
    return table().source();
  }

  @Override
  default Platform platform() {
    return table().platform();
  }

  @Override
  default <T> T reading(Supplier<T> use) {
    return table().reading(use);
  }

  @Override
  default boolean mayCountFromOne() {
    return table().mayCountFromOne();
  }

  @Override
  default List<String> findings() {
    return table().findings();
  }

  @Override
  default List<String> doubts() {
    return table().doubts();
  }

  @Override
  default Habits habits() {
    return table().habits();
  }

  @Override
  default List<String> order(String column) {
    return table().order(column);
  }
}
