package io.proxark.internal.data;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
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
 * @param events of survival times, as they are coded
 * @param stratum of survival times; there is one wherever there are events
 * @param cluster of rows whose errors may be correlated
 * @param kept to be copied beside predictions
 */
public record Sides(
    List<KeyColumn> keys,
    @Nullable SparseMatrix held,
    double @Nullable [] events,
    @Nullable KeyColumn stratum,
    @Nullable KeyColumn cluster,
    List<KeyColumn> kept)
    implements Serializable {
  public static final Sides NONE = new Sides(List.of(), null, null, null, null, List.of());

  public Sides arranged(KeyColumn own, SparseMatrix others) {
    return new Sides(List.of(own), others, events, stratum, cluster, kept);
  }

  public Sides withEvents(double[] recoded) {
    return new Sides(keys, held, recoded, stratum, cluster, kept);
  }

  /** All columns of levels. */
  Stream<KeyColumn> levelled() {
    return Stream.of(
            keys.stream(), Stream.ofNullable(stratum), Stream.ofNullable(cluster), kept.stream())
        .flatMap(columns -> columns);
  }

  Sides select(int[] rows) {
    return new Sides(
        keys.stream().map(key -> key.select(rows)).toList(),
        null,
        events == null ? null : Vectors.select(events, rows),
        stratum == null ? null : stratum.select(rows),
        cluster == null ? null : cluster.select(rows),
        kept.stream().map(column -> column.select(rows)).toList());
  }

  /** Of rows that are to be fitted, which keep no column. */
  static Sides concat(List<Sides> parts) {
    if (parts.isEmpty()) {
      return NONE;
    }
    Sides first = parts.get(0);
    return new Sides(
        IntStream.range(0, first.keys.size())
            .mapToObj(k -> concat(parts, part -> part.keys.get(k)))
            .toList(),
        null,
        first.events == null
            ? null
            : parts.stream()
                .flatMapToDouble(part -> Arrays.stream(requireNonNull(part.events)))
                .toArray(),
        first.stratum == null ? null : concat(parts, part -> requireNonNull(part.stratum)),
        first.cluster == null ? null : concat(parts, part -> requireNonNull(part.cluster)),
        List.of());
  }

  private static KeyColumn concat(List<Sides> parts, Function<Sides, KeyColumn> column) {
    return KeyColumn.concat(parts.stream().map(column).toList());
  }
}
