package io.proxark.internal.io.table;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Checks;
import io.proxark.internal.io.Lines;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives each of a table's columns its role, after a look at what they hold. */
public final class SchemaFinder {
  public static final int MOST_LEVELS = 100_000;

  private final Table table;
  private final Roles roles;
  private final Advisor advisor;
  private final int label;
  private final int weight;
  private final int offset;
  private final int event;
  private final int stratum;
  private final int cluster;
  private final int[] keys;
  private final Set<Integer> features = new LinkedHashSet<>();
  private final Set<Integer> categorical = new HashSet<>();
  private final Map<Integer, Integer> hashed = new HashMap<>();

  /** Whether only some rows have been looked at. */
  private boolean glanced;

  public SchemaFinder(Table table, Roles roles, Advisor advisor) {
    this.table = table;
    this.roles = roles;
    this.advisor = advisor;
    ColumnFinder columns = new ColumnFinder(table);
    label =
        roles.target() == Roles.Target.NONE
            ? -1
            : roles.label() == null ? defaultLabel() : columns.scalar("--label", roles.label());
    weight = columns.scalar("--weight", roles.weight());
    offset = columns.scalar("--offset", roles.offset());
    event = columns.scalar("--event", roles.event());
    stratum = columns.scalar("--strata", roles.stratum());
    cluster = columns.scalar("--cluster", roles.cluster());
    keys = roles.keys().keySet().stream().mapToInt(name -> columns.scalar("a key", name)).toArray();
    int[] only = roles.only().stream().mapToInt(name -> columns.any("--features", name)).toArray();
    int[] excluded =
        roles.excluded().stream().mapToInt(name -> columns.any("--exclude", name)).toArray();
    roles.categorical().forEach(name -> categorical.add(columns.scalar("--categorical", name)));
    roles.hashed().forEach((name, buckets) -> hashed.put(columns.scalar("--hash", name), buckets));
    columns.check();
    require(
        Arrays.stream(keys).distinct().filter(key -> key != label).count() == keys.length,
        "each key must be a column of its own, and not the label");
    Arrays.stream(only).forEach(features::add);
    for (int c = 0; only.length == 0 && c < table.columns().size(); c++) {
      int column = c;
      boolean asked = categorical.contains(c) || hashed.containsKey(c);
      if (kind(c) != Table.Kind.INDEX && (asked || others().noneMatch(other -> other == column))) {
        features.add(c);
      }
    }
    Arrays.stream(excluded).forEach(features::remove);
    for (int response : new int[] {label, event}) {
      if (features.remove(response)) {
        advisor.note(
            Lines.quote(name(response)) + " is what the model predicts, and so no feature");
      }
    }
    if (only.length == 0 && cluster >= 0 && !features.contains(cluster)) {
      advisor.note(
          Lines.quote(name(cluster))
              + " makes the clusters, and is no feature unless --features names it");
    }
    Stream.concat(categorical.stream(), hashed.keySet().stream())
        .forEach(
            c ->
                require(
                    features.contains(c),
                    "{} is no feature, so --categorical and --hash do not apply to it",
                    Lines.quote(name(c))));
  }

  private int defaultLabel() {
    OptionalInt named = table.names().find("label");
    if (named.isPresent()) {
      return named.getAsInt();
    }
    int last =
        IntStream.range(0, table.columns().size())
            .filter(c -> table.mayBeLabel(table.columns().get(c)))
            .max()
            .orElseThrow(
                () ->
                    Checks.invalid(
                        "{} has no column that could be the label. Name one with --label",
                        table.source()));
    advisor.note(
        "the label is the last column, " + Lines.quote(name(last)) + "; --label names another");
    return last;
  }

  /** The columns with a role other than a feature's. */
  private IntStream others() {
    return IntStream.concat(
            IntStream.of(label, weight, offset, event, stratum, cluster), Arrays.stream(keys))
        .filter(c -> c >= 0)
        .distinct();
  }

  private IntStream features() {
    return features.stream().mapToInt(Integer::intValue);
  }

  private Schema.Sides sides() {
    return new Schema.Sides(optional(event), key(stratum), key(cluster));
  }

  private Schema.@Nullable Key key(int column) {
    return column < 0
        ? null
        : new Schema.Key(name(column), kind(column) == Table.Kind.NUMBER, List.of(), null);
  }

  private Table.Kind kind(int column) {
    return table.columns().get(column).kind();
  }

  private String name(int column) {
    return table.columns().get(column).name();
  }

  private @Nullable String optional(int column) {
    return column < 0 ? null : name(column);
  }

  /** Whether the label is to be read as classes. */
  public boolean classifies() {
    return roles.target() == Roles.Target.CLASSES
        || (roles.target() == Roles.Target.EITHER && kind(label) == Table.Kind.TEXT);
  }

  /** Refuses a table with all its problems at once, or else says what is done with it. */
  public Schema find() {
    int[] vectors = features().filter(c -> kind(c) == Table.Kind.VECTOR).toArray();
    if (vectors.length > 0) {
      String vector =
          name(
              Arrays.stream(vectors)
                  .filter(c -> name(c).equals("features"))
                  .findFirst()
                  .orElse(vectors[0]));
      if (features.size() > 1) {
        require(
            roles.only().isEmpty() && categorical.isEmpty() && hashed.isEmpty(),
            "the vectors in {} must be the only features. Leave the other columns out, or assemble"
                + " them into one vector",
            Lines.quote(vector));
        advisor.note(
            "the features are the vectors in '" + vector + "'; other columns are not used");
      }
      return Schema.ofVectors(
              vector, optional(label), optional(weight), optional(offset), keys(List.of(), vector))
          .withSides(sides());
    }
    Review review = review(roles.missing() != Roles.Missing.MEAN && levelled().isEmpty());
    if (review.findings().hasProblems() && glanced) {
      review = review(false);
    }
    review.findings().report(advisor);
    List<Schema.Input> inputs = review.inputs();
    return new Schema(
        inputs,
        null,
        List.of(),
        optional(label),
        optional(weight),
        optional(offset),
        keys(inputs, null),
        sides(),
        table.habits());
  }

  /**
   * After a fault in rows that were not looked at, throws all the problems of all rows, if there
   * are any.
   */
  public void explain() {
    if (glanced) {
      review(false).findings().refuse(advisor);
    }
  }

  private Set<Integer> levelled() {
    return features.stream()
        .filter(
            c -> !hashed.containsKey(c) && (kind(c) == Table.Kind.TEXT || categorical.contains(c)))
        .collect(Collectors.toSet());
  }

  private Review review(boolean glance) {
    int[] scalars =
        IntStream.concat(features(), others())
            .distinct()
            .sorted()
            .filter(c -> kind(c) != Table.Kind.OTHER && kind(c) != Table.Kind.VECTOR)
            .toArray();
    Set<Integer> levelled = new HashSet<>(levelled());
    if (label >= 0 && kind(label) == Table.Kind.TEXT) {
      levelled.add(label);
    }
    Profile profile = Profile.of(table, scalars, levelled, glance);
    glanced = !profile.complete();
    Review review = new Review(table, roles, profile);
    review.rows(
        IntStream.concat(
                features().filter(c -> !categorical.contains(c) && !hashed.containsKey(c)),
                IntStream.of(label))
            .filter(profile.columns()::containsKey)
            .toArray());
    features.forEach(c -> review.feature(c, categorical.contains(c), hashed.getOrDefault(c, 0)));
    others()
        .filter(profile.columns()::containsKey)
        .forEach(
            c ->
                review.other(
                    c, c == label, c == label ? classifies() : c != weight && c != offset));
    return review;
  }

  /** A slope is a feature, or a text column with all its levels. */
  private List<Schema.Key> keys(List<Schema.Input> inputs, @Nullable String vector) {
    Map<String, List<String>> known = new LinkedHashMap<>();
    if (keys.length > 0) {
      inputs.stream()
          .flatMap(Schema.Input::featureNames)
          .forEach(name -> known.put(name, List.of(name)));
      inputs.forEach(input -> known.put(input.name(), input.featureNames().toList()));
    }
    List<String> names = List.copyOf(known.keySet());
    NameIndex index = new NameIndex(names);
    List<Schema.Key> found = new ArrayList<>();
    for (List<String> slopes : roles.keys().values()) {
      int column = keys[found.size()];
      boolean all = slopes.equals(List.of("*"));
      require(
          vector == null || all || slopes.isEmpty(),
          "--by {}: the features are one vector, so the slopes are all of them ({}:*) or none",
          name(column),
          name(column));
      Stream<String> chosen =
          all
              ? inputs.stream().flatMap(Schema.Input::featureNames)
              : slopes.stream()
                  .map(
                      slope ->
                          names.get(
                              index.get(
                                  slope,
                                  () ->
                                      "--by "
                                          + name(column)
                                          + ": the slope "
                                          + Lines.quote(slope)
                                          + " is no feature column of "
                                          + table.source())))
                  .flatMap(name -> requireNonNull(known.get(name)).stream());
      found.add(
          new Schema.Key(
              name(column),
              kind(column) == Table.Kind.NUMBER,
              chosen.distinct().toList(),
              all ? vector : null));
    }
    return found;
  }
}
