package io.proxark.internal.rows;

import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.KinkedLoss;
import io.proxark.internal.newton.Kinks;
import io.proxark.internal.round.Round;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Brings the rows of a kinked loss that lie near their kinks to the driver. A row is unsettled if
 * its slope is not that of the side on which it lies.
 *
 * @param weight of all rows
 */
record KinkRows(Passes passes, KinkedLoss loss, Standardization units, double weight) {
  /** Rows are counted by their distance, in classes that each reach √2 times as far. */
  private static final int CLASSES = 80;

  /** The last class but one reaches this many spreads of η. */
  private static final double FARTHEST = 16;

  /** A fetch of fewer numbers costs its round all the same. */
  private static final double FEWEST_NUMBERS = 5e5;

  /** With this share of the rows, the rest come too if they fit. That spares all later fetches. */
  private static final double MOST_OF_ALL = 0.3;

  /** The rows of a block at a point. A row of weight 0 has the residual NaN. */
  record Sides(double[] weights, double[] residuals, double[] slopes, double[] left, double[] right)
      implements Serializable {
    /** 0 for an unsettled row. */
    private int classOf(int i, double spread) {
      double r = residuals[i];
      if (Double.isNaN(r)) {
        return CLASSES;
      }
      double away = 2 * Math.log(Math.abs(r) / (FARTHEST * spread)) / Math.log(2);
      return slopes[i] != (r > 0 ? right[i] : left[i])
          ? 0
          : (int) Vectors.clamp(CLASSES - 1 + away, 1, CLASSES - 1);
    }

    private Sides select(int[] rows) {
      return new Sides(
          Vectors.select(weights, rows),
          Vectors.select(residuals, rows),
          Vectors.select(slopes, rows),
          Vectors.select(left, rows),
          Vectors.select(right, rows));
    }
  }

  /** The near rows of a block. */
  private record Piece(int[] rows, Sides sides, SparseMatrix features) implements Serializable {}

  /**
   * Nothing if the unsettled rows hold more numbers than the most. It takes two rounds.
   *
   * @param whole whether no row is known to be settled yet
   * @param commit has each block set its multipliers
   */
  Optional<Kinks> fetch(
      double most, boolean whole, Consumer<Round.Task<Examples, double[]>> commit) {
    KinkedLoss kinked = loss;
    double spread = passes.model().spread();
    Round.Task<Examples, Sides> sides = passes.onPass((pass, memory) -> pass.sides(kinked));
    double[] numbers =
        passes.sum(
            "count the rows at kinks",
            CLASSES,
            (block, memory) -> census(block, sides.run(block, memory), spread));
    double all = Vectors.sum(numbers);
    if (all > most && numbers[0] >= most) {
      return Optional.empty();
    }
    double wanted = Math.max(Kinks.WIDENING * numbers[0], FEWEST_NUMBERS);
    int reach =
        reach(
            numbers,
            whole || (all <= most && wanted >= MOST_OF_ALL * all) ? most : Math.min(most, wanted));
    List<Piece> pieces =
        passes.list(
            "fetch the rows at kinks",
            (block, memory) -> {
              Sides own = sides.run(block, memory);
              int[] rows = Vectors.where(block.count(), i -> own.classOf(i, spread) <= reach);
              return new Piece(rows, own.select(rows), SparseMatrix.ofRows(block.features(), rows));
            });
    return Optional.of(kinks(pieces, most, reach == CLASSES - 1, commit))
        .filter(near -> near.slopes().length > 0);
  }

  /** About how many numbers the rows of each class hold. */
  private static double[] census(Examples block, Sides sides, double spread) {
    double[] numbers = new double[CLASSES + 1];
    double each = 1 + (double) block.features().size() / block.count();
    for (int i = 0; i < block.count(); i++) {
      numbers[sides.classOf(i, spread)] += each;
    }
    return Arrays.copyOf(numbers, CLASSES);
  }

  /** The last class that still fits. */
  private static int reach(double[] numbers, double room) {
    int last = 0;
    for (double held = numbers[0]; last + 1 < CLASSES && held + numbers[last + 1] <= room; ) {
      held += numbers[++last];
    }
    return last;
  }

  /** A row's share of the weight goes into its slope and its bounds. */
  private Kinks kinks(
      List<Piece> pieces,
      double most,
      boolean all,
      Consumer<Round.Task<Examples, double[]>> commit) {
    SparseMatrix rows =
        SparseMatrix.stacked(pieces.stream().map(Piece::features).toList(), units.width());
    double[] shares = Vectors.times(1 / weight, joined(pieces, Sides::weights));
    double[] left = joined(pieces, Sides::left);
    double[] right = joined(pieces, Sides::right);
    double[] lower = Vectors.times(shares, left);
    double[] upper = Vectors.times(shares, right);
    int intercept = units.width() - 1;
    int[][] places = pieces.stream().map(Piece::rows).toArray(int[][]::new);
    return new Kinks(
        Vectors.times(shares, joined(pieces, Sides::slopes)),
        joined(pieces, Sides::residuals),
        lower,
        upper,
        d -> {
          double[] raw = units.coefficients(d).dense();
          return Vectors.map(rows.apply(raw), eta -> eta + raw[intercept]);
        },
        u -> {
          double[] raw = rows.adjoint(u);
          raw[intercept] = Vectors.sum(u);
          return units.gradient(1, raw);
        },
        w -> RowGram.of(rows, units, w, most),
        u ->
            commit.accept(
                multipliers(
                    places,
                    Vectors.of(
                        u.length,
                        i ->
                            u[i] == lower[i]
                                ? left[i]
                                : u[i] == upper[i] ? right[i] : u[i] / shares[i]))),
        all);
  }

  private static double[] joined(List<Piece> pieces, Function<Sides, double[]> part) {
    return pieces.stream().map(Piece::sides).map(part).flatMapToDouble(Arrays::stream).toArray();
  }

  private Round.Task<Examples, double[]> multipliers(int[][] rows, double[] slopes) {
    double[][] values = new double[rows.length][];
    for (int k = 0, at = 0; k < rows.length; at += rows[k++].length) {
      values[k] = Arrays.copyOfRange(slopes, at, at + rows[k].length);
    }
    return passes.onPass(
        (pass, memory) ->
            Vectors.with(pass.slopes(), rows[memory.block()], values[memory.block()]));
  }
}
