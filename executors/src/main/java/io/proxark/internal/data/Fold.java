package io.proxark.internal.data;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The rows on one side of a cross-validation split.
 *
 * <p>The rows of each stratum, in the order of the data, are dealt to the folds in shuffled rounds.
 * Folds are so as equal as can be in every class, and do not depend on how rows fall into blocks.
 *
 * @param firstRanks for each block and stratum, how many of its rows earlier blocks hold
 * @param heldOut whether this is the fold itself, rather than all the other rows
 */
public record Fold(
    int count, long seed, Response strata, long[][] firstRanks, int index, boolean heldOut)
    implements Serializable {

  /** How many rows of positive weight the block has in each stratum. */
  public static long[] census(Examples examples, Response strata) {
    long[] counts = new long[Math.max(1, strata.classes().length)];
    for (int i = 0; i < examples.count(); i++) {
      counts[stratum(strata, examples.labels()[i])] += examples.weight(i) > 0 ? 1 : 0;
    }
    return counts;
  }

  private static int stratum(Response strata, double label) {
    return strata.classes().length == 0 ? 0 : (int) Math.max(0, strata.of(label));
  }

  public Fold complement() {
    return new Fold(count, seed, strata, firstRanks, index, !heldOut);
  }

  /** The block's weights, with zeros for the rows on the other side. */
  public double[] weights(Examples examples, Memory memory) {
    int[] folds =
        memory.cached("folds", List.of(count, seed), () -> deal(examples, memory.block()));
    return memory.cached(
        "fold weights",
        List.of(count, seed, index, heldOut),
        () ->
            Vectors.of(folds.length, i -> (folds[i] == index) == heldOut ? examples.weight(i) : 0));
  }

  /** The block with each row's fold beside it, which the row then keeps wherever it goes. */
  public Examples marked(Examples examples, int block) {
    double[] folds = Arrays.stream(deal(examples, block)).asDoubleStream().toArray();
    return examples.withSides(examples.sides().with(Sides.Side.FOLD, folds));
  }

  private int[] deal(Examples examples, int block) {
    double[] marked = examples.sides().get(Sides.Side.FOLD);
    if (marked != null || examples.count() == 0) {
      return IntStream.range(0, examples.count())
          .map(i -> (int) requireNonNull(marked)[i])
          .toArray();
    }
    long[] ranks = firstRanks[block].clone();
    int[][] orders = new int[ranks.length][];
    int[] folds = new int[examples.count()];
    for (int i = 0; i < folds.length; i++) {
      if (examples.weight(i) > 0) {
        int stratum = stratum(strata, examples.labels()[i]);
        long rank = ranks[stratum]++;
        if (orders[stratum] == null || rank % count == 0) {
          orders[stratum] =
              Vectors.shuffled(
                  count,
                  new SplittableRandom(
                      new SplittableRandom(seed).split().nextLong()
                          + rank / count * ranks.length
                          + stratum));
        }
        folds[i] = orders[stratum][(int) (rank % count)];
      }
    }
    return folds;
  }
}
