package io.proxark.internal.score;

import io.proxark.internal.data.Tier;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Round;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The exact count of the pairs of rows that a score puts in the right order, which is both the AUC
 * and Harrell's concordance. The rows are shuffled into ranges of the score. Each range counts its
 * own pairs, and the driver counts those between ranges from their totals.
 */
public final class Concordance {
  /** So many scores from each block tell where to cut. */
  private static final int SAMPLE = 20;

  /** A range's own pairs, and its tiers with the range's number as their one score. */
  private record Range(double[] counts, List<Tier> totals) implements Serializable {}

  private Concordance() {}

  /** The weight of the concordant pairs, and that of all, in two rounds. */
  public static <B> double[] of(Engine<B> rows, Round.Task<B, List<Tier>> tiers) {
    double[] cuts = cuts(rows, tiers);
    try (Engine<Range> ranges =
        rows.<List<Tier>, Range>exchange(
            cuts.length + 1,
            (block, memory) -> cut(tiers.run(block, memory), cuts),
            (pieces, memory) -> {
              List<Tier> own = Tier.merged(pieces.stream().flatMap(List::stream).toList());
              return new Range(
                  Tier.count(own), own.stream().map(tier -> tier.pooled(memory.block())).toList());
            })) {
      List<Range> found = ranges.run(Round.list("count pairs", (range, memory) -> range));
      double[] counts =
          Tier.count(Tier.merged(found.stream().flatMap(range -> range.totals.stream()).toList()));
      // The totals have counted a range's own pairs as ties.
      found.forEach(range -> counts[0] += range.counts[0] - range.counts[1] / 2);
      return counts;
    }
  }

  private static <B> double[] cuts(Engine<B> rows, Round.Task<B, List<Tier>> tiers) {
    double[] sample =
        rows.run(
            Round.<B, double[]>of(
                "sample scores",
                (block, memory) -> {
                  double[] scores = Tier.all(tiers.run(block, memory), Tier::scores);
                  int count = Math.min(SAMPLE, scores.length);
                  return Vectors.of(count, k -> scores[(int) ((long) k * scores.length / count)]);
                },
                Vectors::concat));
    Arrays.sort(sample);
    int ranges = sample.length == 0 ? 1 : rows.blocks();
    return IntStream.range(1, ranges)
        .mapToDouble(k -> sample[(int) ((long) k * sample.length / ranges)])
        .distinct()
        .toArray();
  }

  private static List<@Nullable List<Tier>> cut(List<Tier> tiers, double[] cuts) {
    List<List<List<Tier>>> parts = tiers.stream().map(tier -> tier.cut(cuts)).toList();
    List<@Nullable List<Tier>> pieces = new ArrayList<>();
    IntStream.rangeClosed(0, cuts.length)
        .forEach(k -> pieces.add(parts.stream().flatMap(part -> part.get(k).stream()).toList()));
    return pieces;
  }
}
