package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.internal.function.Values;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.TextSplit;
import io.proxark.internal.io.table.CsvCursor;
import io.proxark.internal.io.table.Cursor;
import io.proxark.internal.io.table.Dialect;
import io.proxark.internal.io.table.ReadOptions;
import io.proxark.internal.io.table.Sniffer;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.text.NameIndex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads the small tables that say something about features by name: groups, factors, constraints.
 */
public final class FeatureFiles {
  private final Storage storage;
  private final Features features;
  private @Nullable NameIndex names;

  public FeatureFiles(Storage storage, Features features) {
    this.storage = storage;
    this.features = features;
  }

  /** feature,group. A feature that is not listed is a group of its own. */
  public List<int[]> groups(String location) {
    Map<String, Set<Integer>> groups = new LinkedHashMap<>();
    eachFeature(
        location,
        "group",
        (feature, row, column) ->
            groups.computeIfAbsent(row.text(column), group -> new TreeSet<>()).add(feature));
    return groups.values().stream()
        .map(group -> group.stream().mapToInt(Integer::intValue).toArray())
        .toList();
  }

  /** feature,factor. A feature that is not listed has the factor 1. */
  public Values factors(String location) {
    double[] factors = Vectors.filled(Math.max(1, features.count()), 1);
    eachFeature(
        location,
        "factor",
        (feature, row, column) -> {
          factors[feature] = row.finite(column, "factor");
          if (factors[feature] < 0) {
            throw Checks.invalid(
                "{}: the factor {} is negative; it must be 0 or more",
                row.place(),
                factors[feature]);
          }
        });
    return new Values(factors);
  }

  /** Hears of a feature, and of the cell that the file has for it. */
  private interface Entry {
    void accept(int feature, Cursor row, int column);
  }

  private void eachFeature(String location, String what, Entry action) {
    InputFile file = storage.file(location);
    Dialect dialect = Sniffer.sniff(storage, file, ReadOptions.DETECT.withHeader(true));
    // A file without a header starts with a feature.
    if (isFeature(dialect.columns().get(0).name())
        && !dialect.columns().get(0).name().equalsIgnoreCase("feature")) {
      dialect = Sniffer.sniff(storage, file, ReadOptions.DETECT.withHeader(false));
    }
    List<String> header = dialect.columns().stream().map(Table.Column::name).toList();
    boolean headed = lastNamed(header, "feature") >= 0 && lastNamed(header, what) >= 0;
    int name = headed ? lastNamed(header, "feature") : 0;
    int value = headed ? lastNamed(header, what) : 1;
    require(
        headed || header.size() == 2,
        "{} must have the two columns feature and {}, but has {}",
        location,
        what,
        dialect.columns().size());
    BitSet seen = new BitSet();
    try (CsvCursor row =
        new CsvCursor(storage, List.of(TextSplit.whole(file)), dialect, ReadOptions.DETECT)) {
      while (row.next()) {
        if (row.text(value).isEmpty()) {
          throw Checks.invalid("{}: the {} is missing", row.place(), what);
        }
        for (int feature : find(row.text(name), row::place)) {
          if (seen.get(feature)) {
            throw Checks.invalid(
                "{}: the feature {} is listed twice",
                row.place(),
                Names.quote(features.name(feature)));
          }
          seen.set(feature);
          action.accept(feature, row, value);
        }
      }
    }
  }

  /**
   * A header of feature names, lower and upper; each row is one constraint. Empty cells are 0 or no
   * limit.
   */
  public List<ModelSpec.Constraint> constraints(String location) {
    InputFile file = storage.file(location);
    Dialect dialect = Sniffer.sniff(storage, file, ReadOptions.DETECT.withHeader(true));
    List<String> header = dialect.columns().stream().map(Table.Column::name).toList();
    int lower = lastNamed(header, "lower");
    int upper = lastNamed(header, "upper");
    require(
        lower >= 0 || upper >= 0,
        "{}: the header needs a column 'lower' or 'upper' after the feature names",
        location);
    int[] columns =
        Vectors.where(
            header.size(),
            c -> c != lower && c != upper && dialect.columns().get(c).kind() != Table.Kind.INDEX);
    int[] involved =
        Arrays.stream(columns).map(c -> one(header.get(c), () -> location + ", header")).toArray();
    List<ModelSpec.Constraint> constraints = new ArrayList<>();
    try (CsvCursor row =
        new CsvCursor(storage, List.of(TextSplit.whole(file)), dialect, ReadOptions.DETECT)) {
      while (row.next()) {
        double[] weights = Vectors.of(columns.length, k -> cell(row, columns[k], header, 0));
        int[] used = Vectors.support(weights);
        constraints.add(
            new ModelSpec.Constraint(
                Arrays.stream(used).map(k -> involved[k]).toArray(), Vectors.select(weights, used),
                cell(row, lower, header, Double.NEGATIVE_INFINITY),
                    cell(row, upper, header, Double.POSITIVE_INFINITY)));
      }
    }
    return constraints;
  }

  private static int lastNamed(List<String> header, String name) {
    return header.stream().map(cell -> cell.toLowerCase(Locale.ROOT)).toList().lastIndexOf(name);
  }

  private static double cell(Cursor row, int column, List<String> header, double empty) {
    boolean none =
        column < 0
            || row.text(column).isEmpty()
            || row.text(column)
                .matches(empty < 0 ? "(?i)-inf(inity)?" : empty > 0 ? "(?i)\\+?inf(inity)?" : "");
    return none ? empty : row.finite(column, header.get(column));
  }

  private NameIndex names() {
    if (names == null) {
      names = new NameIndex(features.allNames());
    }
    return names;
  }

  private boolean isFeature(String name) {
    return names().find(name).isPresent() || levelsOf(name).length > 0;
  }

  /** The feature of that name, or all the one-hot features of the text column of that name. */
  private int[] find(String name, Supplier<String> place) {
    return names().find(name).isEmpty() && levelsOf(name).length > 0
        ? levelsOf(name)
        : new int[] {one(name, place)};
  }

  private int[] levelsOf(String column) {
    return Vectors.where(features.count(), f -> features.name(f).startsWith(column + "="));
  }

  private int one(String name, Supplier<String> place) {
    return names().get(name, () -> place.get() + ": the data has no feature " + Names.quote(name));
  }
}
