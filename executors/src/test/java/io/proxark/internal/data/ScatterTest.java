package io.proxark.internal.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScatterTest {
  private static final int ROWS = 9000;
  private static final int WIDTH = 9;

  /** The first tile has no weight, one column has a huge mean, and one is constant. */
  private static Examples rows(int from, int to) {
    ExamplesBuilder rows = new ExamplesBuilder();
    for (int i = from; i < to; i++) {
      SplittableRandom random = new SplittableRandom(i);
      double[] x = Vectors.of(WIDTH, j -> random.nextGaussian());
      x[1] += x[0] + 1e9;
      x[2] = i < 4000 ? 1e200 : 0.1;
      if (i >= 5000) {
        // The last tile is sparse, and narrower than the block.
        Arrays.fill(x, 4, WIDTH, 0);
        x[0] = 0;
      }
      int[] support = Vectors.support(x);
      rows.features().addSparse(support, Vectors.select(x, support), support.length);
      rows.add(x[0] + random.nextGaussian(), i < 4000 ? 0 : random.nextDouble(3), x[3]);
    }
    return rows.build(WIDTH);
  }

  private static Summary summary(int from, int to) {
    return Summary.of(rows(from, to), WIDTH + 1);
  }

  /** A column less its weighted mean, in two passes. */
  private static double[] centred(Examples rows, int j) {
    double[] column =
        j < WIDTH
            ? rows.features().apply(Vectors.of(WIDTH, k -> k == j ? 1 : 0))
            : Vectors.minus(rows.labels(), rows.offsets());
    double[] near = Vectors.of(ROWS, i -> rows.weight(i) > 0 ? column[i] - column[ROWS - 1] : 0);
    double mean = Vectors.dot(near, rows.weights()) / Vectors.sum(rows.weights());
    return Vectors.map(near, value -> value - mean);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 3000, 4001, 7000, ROWS})
  void itHasTheCentredProductsWhereverTheBlocksAreCut(int cut) {
    Examples all = rows(0, ROWS);
    Summary merged = summary(0, cut).merge(summary(cut, ROWS));
    Scatter scatter = merged.scatter();
    for (int i = 0; i <= WIDTH; i++) {
      for (int j = 0; j <= WIDTH; j++) {
        double exact = Vectors.dot(Vectors.times(all.weights(), centred(all, i)), centred(all, j));
        // A mean of 10⁹ is itself known only to 10⁻⁷.
        assertThat(scatter.products().get(i, j))
            .isCloseTo(exact, within(i == 1 || j == 1 ? 1e-3 : 1e-8));
      }
    }
    Moments plain = Summary.of(all, 0).features();
    assertThat(merged.features().means()).containsExactly(plain.means(), within(1e-6));
    assertThat(merged.features().squares()).containsExactly(plain.squares(), within(1e-3));
    assertThat(List.of(merged.features().means()[2], merged.features().squares()[2]))
        .containsExactly(0.1, 0.0);
  }

  @Test
  void wildRowsOfHardlyAnyWeightCostNoDigits() {
    ExamplesBuilder rows = new ExamplesBuilder();
    for (int i = 0; i < 100_000; i++) {
      int at = rows.features().reserveDense(1);
      rows.features().buffer()[at] = i < 50_000 ? 1e12 : 1 + i % 2;
      rows.add(i % 2, i < 50_000 ? 1e-40 : 1, 0);
    }
    assertThat(Summary.of(rows.build(1), 2).scatter().products().values())
        .containsExactly(Vectors.filled(4, 12_500), within(1e-6));
  }

  @Test
  void thereIsNoneForRowsThatAreWideOrSparseOrOfTwoLengths() {
    assertThat(Summary.of(rows(5000, 5100), WIDTH).scatter()).isNull();
    ExamplesBuilder sparse = new ExamplesBuilder();
    sparse.features().addSparse(new int[] {WIDTH - 1}, new double[] {2}, 1);
    sparse.add(1, 1, 0);
    assertThat(summary(5000, 5100).merge(Summary.of(sparse.build(WIDTH), WIDTH + 1)).scatter())
        .isNull();
    ExamplesBuilder shorter = new ExamplesBuilder();
    shorter.features().addSparse(new int[] {0}, new double[] {2}, 1);
    shorter.add(1, 1, 0);
    Summary ofShorter = Summary.of(shorter.build(1), WIDTH + 1);
    assertThat(ofShorter.scatter().width()).isOne();
    assertThat(summary(5000, 5100).merge(ofShorter).scatter()).isNull();
  }
}
