package io.proxark.internal.rows;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.Overlaps;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RowGramTest {
  /** Many sweeps repay the formed matrix, and none do not. The weights span the range of floats. */
  @ParameterizedTest
  @CsvSource({"0, 1", "1e9, 1", "0, 1e-60", "1e9, 1e60"})
  void productsAndMovesAreThoseOfTheStandardizedRows(double sweeps, double size) {
    Random random = new Random(1);
    DenseMatrix x =
        DenseMatrix.of(
            30, 13, (i, j) -> j < 12 && random.nextBoolean() ? random.nextGaussian() : 0);
    Standardization units =
        new Standardization(
            Vectors.of(13, j -> j < 12 ? 0.1 * j : 0), Vectors.of(13, j -> 13 - j), 1);
    double[] w = Vectors.of(13, j -> size * (1 + j % 3));
    int[] kept = Vectors.where(30, i -> i % 3 > 0);
    DenseMatrix z =
        DenseMatrix.of(
            20,
            13,
            (k, j) ->
                Math.sqrt(w[j] / size)
                    * (j == 12 ? 1 : (x.get(kept[k], j) - units.centres()[j]) / units.scales()[j]));
    DenseMatrix expected = DenseMatrix.product(z, false, z, true);

    Overlaps all = RowGram.of(SparseMatrix.transposeOf(x.transpose()), units, w, 1e6);
    assertThat(all.moves(sweeps) instanceof FormedMoves).isEqualTo(sweeps > 0);
    Overlaps part = all.restrict(kept);
    double[] first = Vectors.of(20, Math::sin);
    double[] second = Vectors.of(20, Math::cos);
    assertThat(Vectors.times(1 / size, part.diagonal()))
        .containsExactly(expected.diagonal(), within(1e-12));
    assertThat(Vectors.times(1 / size, part.apply(first)))
        .containsExactly(expected.apply(first), within(1e-12));

    Overlaps.Moves moves = part.moves(0);
    IntStream.range(0, 20).forEach(i -> moves.move(i, first[i]));
    moves.coast(2, 0.25);
    IntStream.range(0, 20).forEach(i -> moves.move(i, second[i]));
    moves.coast(1, 0.5);
    // y gains 2·0.25 and then half of the remaining 1.5 of the first, and half of the second.
    assertThat(Vectors.of(20, i -> moves.slope(i) / size))
        .containsExactly(
            expected.apply(Vectors.plus(Vectors.times(2.25, first), 1.5, second)), within(1e-4));
    assertThat(moves instanceof FormedMoves).isEqualTo(sweeps > 0);
  }
}
