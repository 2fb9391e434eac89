package io.proxark.internal.data;

import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Scored rows that should each score above every row of a lower tier of the same group: the two
 * classes of an AUC, or the blocks of a stratum's survival times.
 *
 * @param higher by row, its weight as the one that should score higher
 * @param lower by row, its weight as the other one
 */
public record Tier(long group, int rank, double[] scores, double[] higher, double[] lower)
    implements Serializable {

  /** The rows of class 0 and those of class 1. Any other label is left out. */
  public static List<Tier> ofClasses(double[] labels, double[] scores, double[] weights) {
    Tier all = new Tier(0, 0, scores, weights, weights);
    return IntStream.range(0, 2)
        .mapToObj(
            c -> all.select(c, Vectors.where(labels.length, i -> labels[i] == c && weights[i] > 0)))
        .toList();
  }

  private Tier select(int newRank, int[] rows) {
    return new Tier(
        group,
        newRank,
        Vectors.select(scores, rows),
        Vectors.select(higher, rows),
        Vectors.select(lower, rows));
  }

  /** All its rows as one, with this score. */
  public Tier pooled(double score) {
    return new Tier(
        group,
        rank,
        new double[] {score},
        new double[] {Vectors.sum(higher)},
        new double[] {Vectors.sum(lower)});
  }

  /**
   * For each range between the cuts, which ascend strictly, the rows with a score in it. Those that
   * lie on a cut are pooled, so that a common score crowds no range.
   */
  public List<List<Tier>> cut(double[] cuts) {
    int[][] rows =
        Vectors.group(
            scores.length,
            2 * cuts.length + 1,
            i -> {
              int found = Arrays.binarySearch(cuts, scores[i]);
              return found >= 0 ? 2 * found + 1 : -2 * (found + 1);
            });
    return IntStream.rangeClosed(0, cuts.length)
        .mapToObj(
            k ->
                k == cuts.length
                    ? List.of(select(rank, rows[2 * k]))
                    : List.of(
                        select(rank, rows[2 * k]), select(rank, rows[2 * k + 1]).pooled(cuts[k])))
        .toList();
  }

  /** The tiers with those of one group and rank together, in order. */
  public static List<Tier> merged(List<Tier> tiers) {
    Map<Tier, List<Tier>> alike =
        new TreeMap<>(Comparator.comparingLong(Tier::group).thenComparingInt(Tier::rank));
    tiers.forEach(tier -> alike.computeIfAbsent(tier, first -> new ArrayList<>()).add(tier));
    return alike.values().stream()
        .map(
            parts ->
                new Tier(
                    parts.get(0).group,
                    parts.get(0).rank,
                    all(parts, Tier::scores),
                    all(parts, Tier::higher),
                    all(parts, Tier::lower)))
        .toList();
  }

  public static double[] all(List<Tier> tiers, Function<Tier, double[]> column) {
    DoubleBuffer all =
        DoubleBuffer.allocate(tiers.stream().mapToInt(own -> own.scores.length).sum());
    tiers.stream().map(column).forEach(all::put);
    return all.array();
  }

  /** The {@link PairCount#counts} of tiers that are {@link #merged}. */
  public static double[] count(List<Tier> unsorted) {
    // In the order of the scores, one row finds the tree in the cache where the last left it.
    List<Tier> tiers =
        unsorted.stream().map(tier -> tier.select(tier.rank, Vectors.order(tier.scores))).toList();
    PairCount pairs = new PairCount(all(tiers, Tier::scores));
    for (int k = 0, first = 0; k < tiers.size(); first += tiers.get(k++).scores.length) {
      Tier tier = tiers.get(k);
      if (k > 0 && tier.group != tiers.get(k - 1).group) {
        pairs.clear();
      }
      for (int i = 0; i < tier.scores.length; i++) {
        pairs.compare(first + i, tier.higher[i]);
      }
      for (int i = 0; i < tier.scores.length; i++) {
        pairs.add(first + i, tier.lower[i]);
      }
    }
    return pairs.counts();
  }
}
