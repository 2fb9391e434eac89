package io.proxark.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Data that is large enough for its tiles to share arrays. */
class SlabsTest {
  private static final int ROWS = 400_000;
  private static final int WIDTH = 40;

  /** One stretch in twenty is nearly empty. */
  private static double entry(int i, int j) {
    return i / 3000 % 20 == 19 && j != i % WIDTH ? 0 : (i + 7 * j) % 11 - 3;
  }

  /** Every third row comes as a sparse vector, as from a VectorAssembler. */
  private static TiledMatrix packed() {
    TileBuilder builder = new TileBuilder();
    for (int row = 0; row < ROWS; row++) {
      int i = row;
      double[] values = Vectors.of(WIDTH, j -> i % 3 == 0 && j % 4 > 0 ? 0 : entry(i, j));
      if (i % 3 == 0) {
        int[] support = Vectors.support(values);
        builder.addSparse(support, Vectors.select(values, support), support.length);
      } else {
        int at = builder.reserveDense(WIDTH);
        System.arraycopy(values, 0, builder.buffer(), at, WIDTH);
      }
    }
    return builder.build(WIDTH);
  }

  @Test
  void tilesShareFewArraysAndActLikeTheirMatrix() {
    TiledMatrix tiled = packed();
    DenseMatrix expected =
        DenseMatrix.of(ROWS, WIDTH, (i, j) -> i % 3 == 0 && j % 4 > 0 ? 0 : entry(i, j));
    List<Matrix> tiles = TiledMatrix.tilesOf(tiled);
    List<Strip> strips =
        tiles.stream().filter(Strip.class::isInstance).map(Strip.class::cast).toList();
    List<double[]> arrays = strips.stream().map(Strip::values).distinct().toList();
    assertThat(tiles.size()).isLessThan(3 * ROWS * WIDTH / (1 << 15));
    assertThat(arrays.size()).isLessThan(strips.size() / 4);
    assertThat(arrays.stream().mapToLong(array -> array.length).sum())
        .isLessThan((long) (1.25 * ROWS * WIDTH));
    assertThat(Arrays.equals(DenseMatrix.copyOf(tiled).values(), expected.values())).isTrue();

    double[] x = Vectors.of(WIDTH, j -> j - 9);
    double[] y = Vectors.of(ROWS, i -> i % 5);
    assertThat(Vectors.distance(tiled.apply(x), expected.apply(x))).isZero();
    assertThat(tiled.adjoint(y)).isEqualTo(expected.adjoint(y));
    int[] chosen = {ROWS - 1, 5, 58_000, 58_001, 300_000};
    assertThat(TiledMatrix.selectRows(tiled, chosen).toRows())
        .isDeepEqualTo(expected.selectRows(chosen).toRows());
  }

  @Test
  void aPanelMeetsATileInTheMiddleOfItsArray() {
    double[] slab = Vectors.of(100_000, k -> k % 13 - 6);
    Strip tile = new Strip(800, WIDTH, slab, 1234);
    DenseMatrix own = DenseMatrix.of(800, WIDTH, (i, j) -> slab[1234 + i * WIDTH + j]);
    DenseMatrix vectors = DenseMatrix.of(3, WIDTH, (c, j) -> c - j);
    double[] products = Vectors.filled(3 * tile.rows(), Double.NaN);
    new Panel(vectors, WIDTH, false).multiply(tile, products);
    assertThat(products)
        .containsExactly(DenseMatrix.product(own, false, vectors, true).values(), within(0.0));

    Panel sums = new Panel(3, WIDTH);
    sums.addAdjoint(tile, products);
    assertThat(sums.vectors())
        .containsExactly(
            DenseMatrix.product(new DenseMatrix(800, 3, products), true, own, false).values(),
            within(0.0));
  }
}
