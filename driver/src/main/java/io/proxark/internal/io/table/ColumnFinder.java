package io.proxark.internal.io.table;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Names;
import io.proxark.internal.text.NameIndex;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Finds the columns that play roles, and complains of all that are missing or unsuited at once. */
final class ColumnFinder {
  private static final int MOST_COMPLAINTS = 20;

  private final Table table;
  private final List<Table.Column> columns;
  private final NameIndex names;
  private final List<String> complaints = new ArrayList<>();
  private final BitSet located = new BitSet();
  private int count;

  ColumnFinder(Table table) {
    this.table = table;
    this.columns = table.columns();
    this.names = table.names();
  }

  /** The column's position; −1 if the name is null or there is no such column. */
  int any(String role, @Nullable String name) {
    OptionalInt found = name == null ? OptionalInt.empty() : names.find(name);
    if (name != null && found.isEmpty()) {
      // The command line keeps the quotes around a name with a comma.
      found = names.find(name.replaceFirst("^\"(.*)\"$", "$1"));
      complain(
          found.isEmpty(),
          () ->
              table.source()
                  + " has no column "
                  + Names.quote(name)
                  + " for "
                  + role
                  + ". "
                  + names.nearest(name));
    }
    found.ifPresent(located::set);
    return found.orElse(-1);
  }

  /** All that were found so far. */
  BitSet located() {
    return located;
  }

  int scalar(String role, @Nullable String name) {
    int column = any(role, name);
    complain(
        column >= 0 && !kind(column).isScalar(),
        () ->
            table.source()
                + ": the column "
                + Names.quote(String.valueOf(name))
                + " cannot be "
                + role
                + ", since it holds neither numbers nor text. Convert it, or leave it out");
    return column;
  }

  int vector(String role, @Nullable String name) {
    int column = any(role, name);
    complain(
        column >= 0 && kind(column) != Table.Kind.VECTOR,
        () ->
            table.source() + ": the column '" + name + "' must hold vectors or arrays of numbers");
    return column;
  }

  private Table.Kind kind(int column) {
    return columns.get(column).kind();
  }

  private void complain(boolean due, Supplier<String> complaint) {
    if (due && count++ < MOST_COMPLAINTS) {
      complaints.add(complaint.get());
    }
  }

  void check() {
    require(
        count == 0,
        "{}{}",
        String.join("\n       ", complaints),
        count > MOST_COMPLAINTS ? "\n       and " + (count - MOST_COMPLAINTS) + " more" : "");
  }
}
