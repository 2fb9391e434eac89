package io.proxark.internal.keys;

import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import io.proxark.internal.text.Texts;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The levels of a fit at x, as the user is told them. One that has no rows left is not.
 *
 * @param spread null if they have no standard deviations
 */
public record LevelRows(KeyedLoss.Spec spec, double[] x, @Nullable Spread spread) {
  /** The covariances of the levels' b. */
  public static final class Spread {
    private final BiFunction<Integer, Integer, DenseMatrix> ofHeld;
    private final Round.Task<OwnLevels, IntFunction<DenseMatrix>> ofOwn;

    Spread(
        BiFunction<Integer, Integer, DenseMatrix> ofHeld,
        Round.Task<OwnLevels, IntFunction<DenseMatrix>> ofOwn) {
      this.ofHeld = ofHeld;
      this.ofOwn = ofOwn;
    }
  }

  private static LevelTable table(Texts names, int[] levels, int width, IntFunction<double[]> row) {
    DenseMatrix values = DenseMatrix.zeros(levels.length, width);
    for (int k = 0; k < levels.length; k++) {
      System.arraycopy(row.apply(levels[k]), 0, values.values(), k * width, width);
    }
    return new LevelTable(names.select(levels), values);
  }

  /** Gives those of a block. They do not depend on what the block has seen before. */
  public Round.Task<Examples, LevelTable> own() {
    OwnLevels.Question question = spec.at(x);
    Round.Task<OwnLevels, IntFunction<DenseMatrix>> covariances =
        spread == null ? null : spread.ofOwn;
    return (block, memory) -> {
      OwnLevels owned = question.on(block, new Memory(memory.block()));
      IntFunction<DenseMatrix> covariance =
          covariances == null ? null : covariances.run(owned, memory);
      Layout layout = question.layout();
      int size = owned.size;
      return table(
          owned.key.levels(),
          Vectors.where(
              owned.levels(),
              level ->
                  !question.prior().isFlat()
                      || IntStream.range(owned.starts[level], owned.starts[level + 1])
                          .anyMatch(row -> block.weight(row) > 0)),
          covariance == null ? size : 2 * size,
          level ->
              question
                  .prior()
                  .row(
                      layout.own(),
                      layout.firstTerm(layout.own()),
                      owned.outputs,
                      Arrays.copyOfRange(owned.values, level * size, (level + 1) * size),
                      covariance == null ? null : covariance.apply(level)));
    };
  }

  /** Those of a key that the driver holds, given their names and their weights. */
  public LevelTable held(int key, LevelTable known) {
    Layout layout = spec.layout();
    int outputs = spec.loss().units().outputs();
    int size = layout.terms()[key] * outputs;
    int first = (layout.firstColumn(key) - layout.first()) * outputs;
    int term = layout.firstTerm(key);
    double[] b = spec.ofSlots(x);
    return table(
        known.levels(),
        Vectors.where(
            known.count(), level -> !spec.prior().isFlat() || known.values().get(level, 0) > 0),
        spread == null ? size : 2 * size,
        level -> {
          int slot = first + level * size;
          return spec.prior()
              .row(
                  key,
                  term,
                  outputs,
                  Arrays.copyOfRange(b, slot, slot + size),
                  spread == null ? null : spread.ofHeld.apply(slot, size));
        });
  }
}
