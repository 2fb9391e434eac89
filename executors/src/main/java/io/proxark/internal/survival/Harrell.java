package io.proxark.internal.survival;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.PairCount;
import io.proxark.internal.data.Tier;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Round;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The pairs of Harrell's concordance: an event, and a row of its stratum that outlasts it, which
 * should have the lower η.
 */
public final class Harrell {
  private Harrell() {}

  /** Gives the {@link PairCount#counts} of the pairs within a block. */
  public static Round.Task<Examples, double[]> within(CoxLoss.Spec spec, double[] x) {
    RiskSets.Question question = spec.at(x);
    return (block, memory) -> {
      RiskSets sets = question.on(block, memory, Scaled.NONE);
      PairCount pairs = new PairCount(Vectors.map(sets.eta, PairCount::rounded));
      sets.forEach(
          tie -> {
            if (tie.opens) {
              pairs.clear();
            }
            for (int row = tie.from; row < tie.to; row++) {
              pairs.add(row, sets.weights[row] - ofEvent(sets, row));
            }
            for (int row = tie.from; row < tie.to; row++) {
              pairs.compare(row, ofEvent(sets, row));
            }
            for (int row = tie.from; row < tie.to; row++) {
              pairs.add(row, ofEvent(sets, row));
            }
          });
      return pairs.counts();
    };
  }

  private static double ofEvent(RiskSets sets, int row) {
    return sets.isEvent(row) ? sets.weights[row] : 0;
  }

  /** Gives the rows that may pair with those of other blocks: the strata at a block's two ends. */
  public static Round.Task<Examples, List<Tier>> between(CoxLoss.Spec spec, double[] x) {
    RiskSets.Question question = spec.at(x);
    return (block, memory) -> {
      RiskSets sets = question.on(block, memory, Scaled.NONE);
      int last = block.count() - 1;
      IntStream ends =
          last < 0
              ? IntStream.empty()
              : sets.strata[0] == sets.strata[last] ? IntStream.of(0) : IntStream.of(0, last);
      return ends.mapToObj(end -> tier(sets, end, memory.block())).toList();
    };
  }

  private static Tier tier(RiskSets sets, int end, int block) {
    int[] rows =
        Vectors.where(
            sets.eta.length, row -> sets.strata[row] == sets.strata[end] && sets.weights[row] != 0);
    return new Tier(
        Timeline.place(sets.block, end).stratum(),
        block,
        Vectors.of(rows.length, k -> PairCount.rounded(sets.eta[rows[k]])),
        Vectors.of(rows.length, k -> ofEvent(sets, rows[k])),
        Vectors.select(sets.weights, rows));
  }
}
