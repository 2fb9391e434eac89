package io.proxark.internal.keys;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * What it takes to arrange rows by a key, in a size that does not grow with its levels.
 *
 * @param smallest the least hashes of the levels, ascending, whose density tells their number
 * @param crowded lower bounds on the rows of the commonest levels (Misra and Gries)
 * @param squares by term, the weighted sum of its squared values; empty if there is no row
 * @param logs by term, the weighted sum of log|value| over the values that are not 0, and then
 *     their weight
 */
public record KeyCensus(long[] smallest, Map<String, Long> crowded, double[] squares, double[] logs)
    implements Serializable {
  /** This many hashes give the number of levels within about 6%. */
  private static final int HASHES = 256;

  /** A count falls short by at most the rows over {@code capacity}. */
  public static KeyCensus of(Examples block, KeyColumn key, int capacity) {
    int[] counts = new int[key.levels().count()];
    double[] squares = new double[block.count() == 0 ? 0 : key.terms()];
    double[] logs = new double[2 * squares.length];
    for (int i = 0; i < block.count(); i++) {
      counts[key.codes()[i]]++;
      for (int t = 0; t < squares.length; t++) {
        double size = Math.abs(key.value(i, t));
        squares[t] += block.weight(i) * size * size;
        if (t > 0 && size > 0) {
          logs[2 * t] += block.weight(i) * Math.log(size);
          logs[2 * t + 1] += block.weight(i);
        }
      }
    }
    Map<String, Long> crowded = new HashMap<>();
    for (int level :
        Vectors.where(counts.length, k -> (long) counts[k] * capacity > block.count())) {
      crowded.put(key.levels().get(level), (long) counts[level]);
    }
    // Only hashes in the lowest part of the range can be among the least.
    double cut = Long.MAX_VALUE * (4.0 * HASHES / Math.max(1, counts.length));
    return new KeyCensus(
        least(
            IntStream.range(0, counts.length)
                .mapToLong(k -> key.levels().hash(k) >>> 1)
                .filter(hash -> (double) hash <= cut)),
        crowded,
        squares,
        logs);
  }

  private static long[] least(LongStream hashes) {
    return hashes.sorted().distinct().limit(HASHES).toArray();
  }

  public KeyCensus merge(KeyCensus later, int capacity) {
    require(
        squares.length == later.squares.length || squares.length * later.squares.length == 0,
        "some rows have {} slopes for a key, and others {}",
        squares.length - 1,
        later.squares.length - 1);
    Map<String, Long> counts = new HashMap<>(crowded);
    later.crowded.forEach((level, count) -> counts.merge(level, count, Long::sum));
    long cut =
        counts.values().stream()
            .sorted(Comparator.reverseOrder())
            .skip(capacity)
            .findFirst()
            .orElse(0L);
    counts.replaceAll((level, count) -> count - cut);
    counts.values().removeIf(count -> count <= 0);
    return new KeyCensus(
        least(LongStream.concat(Arrays.stream(smallest), Arrays.stream(later.smallest))),
        counts,
        added(squares, later.squares),
        added(logs, later.logs));
  }

  private static double[] added(double[] a, double[] b) {
    return a.length == 0 ? b : b.length == 0 ? a : Vectors.plus(a, b);
  }

  /**
   * By term, the geometric mean of the values that are not 0, which a few far ones hardly move; 1
   * if there are none.
   */
  public double[] typical() {
    return Vectors.of(squares.length, t -> Math.exp(Vectors.ratio(logs[2 * t], logs[2 * t + 1])));
  }

  /** Exact if there are few. */
  public double levels() {
    return smallest.length < HASHES
        ? smallest.length
        : (HASHES - 1.0) * Long.MAX_VALUE / smallest[HASHES - 1];
  }
}
