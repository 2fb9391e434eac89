package io.proxark.internal.data;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a block that are no features, each under the name of its role.
 *
 * @param keys whose levels have coefficients. Once the rows are arranged, only the key whose levels
 *     the block owns is left, and the rows come in the order of its codes, with those that have
 *     none last
 * @param held of arranged rows: the columns of the levels that the driver holds
 * @param stratum of survival times; there is one wherever there are events
 * @param clusters of rows whose errors may be correlated
 * @param kept to be copied beside predictions
 */
public record Sides(
    List<KeyColumn> keys,
    @Nullable SparseMatrix held,
    Map<Side, double[]> numbers,
    @Nullable KeyColumn stratum,
    List<KeyColumn> clusters,
    List<KeyColumn> kept)
    implements Serializable {
  public static final Sides NONE = new Sides(List.of(), null, Map.of(), null, List.of(), List.of());

  /** The columns of numbers. */
  public enum Side {
    /** Of a survival time, as it is coded. */
    EVENT,
    /** The time after which a row is at risk. */
    START,
    /** A survival time, where the label is its event. */
    TIME,
    /** A number that only the copies of one row share. */
    ROW,
    /** That of a row which was dealt before the rows were arranged. */
    FOLD
  }

  public double @Nullable [] get(Side side) {
    return numbers.get(side);
  }

  public Sides arranged(KeyColumn own, SparseMatrix others) {
    return new Sides(List.of(own), others, numbers, stratum, clusters, kept);
  }

  public Sides with(Side side, double[] values) {
    Map<Side, double[]> all = new HashMap<>(numbers);
    all.put(side, values);
    return new Sides(keys, held, all, stratum, clusters, kept);
  }

  /** All columns of levels. */
  Stream<KeyColumn> levelled() {
    return Stream.of(keys.stream(), Stream.ofNullable(stratum), clusters.stream(), kept.stream())
        .flatMap(columns -> columns);
  }

  private Map<Side, double[]> numbers(Function<Side, double[]> column) {
    return numbers.keySet().stream().collect(Collectors.toMap(side -> side, column));
  }

  Sides select(int[] rows) {
    UnaryOperator<List<KeyColumn>> chosen =
        columns -> columns.stream().map(column -> column.select(rows)).toList();
    return new Sides(
        chosen.apply(keys),
        null,
        numbers(side -> Vectors.select(requireNonNull(get(side)), rows)),
        stratum == null ? null : stratum.select(rows),
        chosen.apply(clusters),
        chosen.apply(kept));
  }

  /** Of rows that are to be fitted, which keep no column. */
  static Sides concat(List<Sides> parts) {
    if (parts.isEmpty()) {
      return NONE;
    }
    Sides first = parts.get(0);
    return new Sides(
        concat(parts, Sides::keys),
        null,
        first.numbers(
            side ->
                parts.stream()
                    .flatMapToDouble(part -> Arrays.stream(requireNonNull(part.get(side))))
                    .toArray()),
        first.stratum == null
            ? null
            : concat(parts, part -> List.of(requireNonNull(part.stratum))).get(0),
        concat(parts, Sides::clusters),
        List.of());
  }

  private static List<KeyColumn> concat(
      List<Sides> parts, Function<Sides, List<KeyColumn>> columns) {
    return IntStream.range(0, columns.apply(parts.get(0)).size())
        .mapToObj(
            k -> KeyColumn.concat(parts.stream().map(part -> columns.apply(part).get(k)).toList()))
        .toList();
  }
}
