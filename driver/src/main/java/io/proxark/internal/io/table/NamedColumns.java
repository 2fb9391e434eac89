package io.proxark.internal.io.table;

import io.proxark.internal.terms.FactorTerm;
import io.proxark.internal.terms.HashTerm;
import io.proxark.internal.terms.Key;
import io.proxark.internal.terms.NumberTerm;
import io.proxark.internal.terms.Schema;
import io.proxark.internal.terms.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The columns that options name, each spelt as the table has it. */
final class NamedColumns {
  final @Nullable String label;
  final @Nullable String weight;
  final @Nullable String offset;
  final @Nullable String event;
  final @Nullable String stratum;
  final List<String> clusters;
  final List<String> keys = new ArrayList<>();
  final List<String> only;
  final List<String> excluded;

  /** By column, what --categorical or --hash makes of it. */
  final Map<String, Variable> chosen = new LinkedHashMap<>();

  private final List<Table.Column> columns;
  private final Map<String, Table.Kind> kinds = new LinkedHashMap<>();

  /** It refuses all that the table lacks at once. */
  NamedColumns(Table table, Roles roles) {
    columns = table.columns();
    columns.forEach(column -> kinds.putIfAbsent(column.name(), column.kind()));
    ColumnFinder finder = new ColumnFinder(table);
    label = name(finder.scalar("--label", roles.label()));
    weight = name(finder.scalar("--weight", roles.weight()));
    offset = name(finder.scalar("--offset", roles.offset()));
    event = name(finder.scalar("--event", roles.event()));
    stratum = name(finder.scalar("--strata", roles.stratum()));
    String together = String.join(",", roles.clusters());
    clusters =
        names(
            kinds.containsKey(together) ? List.of(together) : roles.clusters(),
            name -> finder.scalar("--cluster", name));
    keys.addAll(names(List.copyOf(roles.keys().keySet()), name -> finder.scalar("a key", name)));
    only = names(roles.only(), name -> finder.any("--features", name));
    excluded = names(roles.excluded(), name -> finder.any("--exclude", name));
    names(roles.categorical(), name -> finder.scalar("--categorical", name))
        .forEach(column -> chosen.put(column, FactorTerm.variable(column, true)));
    roles
        .hashed()
        .forEach(
            (given, buckets) ->
                names(List.of(given), name -> finder.scalar("--hash", name))
                    .forEach(column -> chosen.put(column, HashTerm.variable(column, buckets))));
    finder.check();
  }

  private @Nullable String name(int column) {
    return column < 0 ? null : columns.get(column).name();
  }

  private List<String> names(List<String> given, ToIntFunction<String> position) {
    return given.stream()
        .mapToInt(position)
        .filter(c -> c >= 0)
        .mapToObj(c -> columns.get(c).name())
        .toList();
  }

  boolean has(String column) {
    return kinds.containsKey(column);
  }

  boolean isText(String column) {
    return kinds.get(column) != Table.Kind.NUMBER;
  }

  /** The columns that are features unless something else is said: those with no other role. */
  List<String> free(@Nullable String response) {
    Set<String> taken = new HashSet<>(Arrays.asList(response, weight, offset, event, stratum));
    taken.addAll(clusters);
    taken.addAll(keys);
    return kinds.keySet().stream()
        .filter(
            name ->
                kinds.get(name) != Table.Kind.INDEX
                    && (chosen.containsKey(name) || !taken.contains(name)))
        .toList();
  }

  Variable variable(String column) {
    return chosen.getOrDefault(
        column,
        isText(column) ? FactorTerm.variable(column, false) : NumberTerm.variable(column, false));
  }

  Key key(String column, Key.Role role) {
    return Key.of(column, !isText(column), role);
  }

  Schema.Sides sides(
      @Nullable String happened,
      @Nullable String start,
      @Nullable String strata,
      List<String> more) {
    return new Schema.Sides(
        happened,
        start,
        strata == null ? null : key(strata, Key.Role.STRATUM),
        Stream.concat(clusters.stream(), more.stream())
            .distinct()
            .map(name -> key(name, Key.Role.ABSORBED))
            .toList());
  }
}
