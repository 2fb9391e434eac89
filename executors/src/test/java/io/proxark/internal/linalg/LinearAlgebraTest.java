package io.proxark.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.internal.image.Blur;
import io.proxark.internal.image.Grid;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LinearAlgebraTest {
  private final Random random = new Random(1);

  private DenseMatrix gaussian(int rows, int columns) {
    return DenseMatrix.of(rows, columns, (i, j) -> random.nextGaussian());
  }

  /** The larger order reaches the native kernels. */
  @ParameterizedTest
  @ValueSource(ints = {1, 7, 200})
  void factorizationsRebuildTheirMatrix(int n) {
    DenseMatrix tall = gaussian(2 * n + 1, n);
    DenseMatrix gram = Gram.ofColumns(tall);
    assertThat(gram.values())
        .containsExactly(DenseMatrix.product(tall, true, tall, false).values(), within(1e-9));
    assertThat(SymmetricEigen.of(gram).map(value -> value).values())
        .containsExactly(gram.values(), within(1e-9));
    assertThat(Svd.of(tall).shrink(0).values()).containsExactly(tall.values(), within(1e-10));
    assertThat(Svd.of(tall.transpose()).shrink(0).values())
        .containsExactly(tall.transpose().values(), within(1e-10));
    double[] b = gaussian(1, n).values();
    assertThat(gram.apply(Cholesky.of(gram).orElseThrow().solve(b)))
        .containsExactly(b, within(1e-9));
    assertThat(Lanczos.largestEigenvalue(n, gram::apply))
        .isCloseTo(SymmetricEigen.of(gram).values()[n - 1], withinPercentage(0.01));
  }

  @Test
  void anOrderIsThatOfASort() {
    double[] values =
        Vectors.of(3000, k -> Math.rint(9 * random.nextGaussian()) * Math.pow(1e9, k % 5 - 2));
    values[0] = Double.NEGATIVE_INFINITY;
    values[1] = Double.NaN;
    assertThat(Vectors.select(values, Vectors.order(values)))
        .isEqualTo(Arrays.stream(values).sorted().toArray());
    assertThat(Vectors.order(new double[0])).isEmpty();
  }

  @Test
  void aVeryThinMatrixHasAnSvd() {
    DenseMatrix thin = gaussian(3, 300);
    assertThat(Svd.of(thin).shrink(0).values()).containsExactly(thin.values(), within(1e-12));
  }

  @Test
  void removingFromACholeskyFactorGivesTheSmallerMatrix() {
    DenseMatrix gram = Gram.ofColumns(gaussian(20, 8));
    Cholesky factor = Cholesky.of(gram).orElseThrow();
    factor.remove(7);
    factor.remove(3);
    factor.remove(0);
    double[] b = {1, 2, 3, 4, 5};
    assertThat(gram.principal(new int[] {1, 2, 4, 5, 6}).apply(factor.solve(b)))
        .containsExactly(b, within(1e-10));
  }

  @Test
  void tilesOfMixedLayoutsHoldTheirRows() {
    DenseMatrix expected =
        DenseMatrix.of(
            3000,
            90,
            (i, j) ->
                random.nextDouble() < (i / 500 % 2 == 0 ? 0.95 : 0.03) ? random.nextGaussian() : 0);
    TileBuilder builder = new TileBuilder();
    for (int i = 0; i < expected.rows(); i++) {
      double[] row = expected.row(i);
      if (i / 750 % 2 == 0) {
        int at = builder.reserveDense(row.length);
        System.arraycopy(row, 0, builder.buffer(), at, row.length);
      } else {
        int[] support = Vectors.support(row);
        builder.addSparse(support, Vectors.select(row, support), support.length);
      }
    }
    TiledMatrix tiled = builder.build(90);
    assertThat(TiledMatrix.tilesOf(tiled))
        .hasAtLeastOneElementOfType(Strip.class)
        .hasAtLeastOneElementOfType(SparseMatrix.class);
    assertThat(DenseMatrix.copyOf(tiled).values()).isEqualTo(expected.values());
    double[] y = gaussian(1, 3000).values();
    assertThat(tiled.adjoint(y)).containsExactly(expected.adjoint(y), within(1e-10));
  }

  @Test
  void thePartialSvdShrinksLikeTheFullOne() {
    DenseMatrix matrix = gaussian(120, 3).times(gaussian(3, 100));
    PartialSvd partial = new PartialSvd();
    for (int step = 0; step < 4; step++) {
      DenseMatrix near = matrix.plus(0.01, gaussian(120, 100));
      assertThat(partial.above(near, 2).shrink(2).values())
          .containsExactly(Svd.of(near).shrink(2).values(), within(1e-6));
    }
    assertThat(partial.partialCalls()).isEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource({"1,1", "5,7", "8,6", "9,4"})
  void blurringByFftIsPeriodicConvolution(int height, int width) {
    DenseMatrix image = gaussian(height, width);
    DenseMatrix kernel = gaussian(3, 2);
    DenseMatrix expected = DenseMatrix.zeros(height, width);
    image.forEach(
        (i, j, pixel) ->
            kernel.forEach(
                (a, b, weight) ->
                    expected.add(
                        Math.floorMod(i + a - 1, height),
                        Math.floorMod(j + b - 1, width),
                        weight * pixel)));
    assertThat(Blur.of(new Grid(height, width, 1), kernel).apply(image.values(), 0, false))
        .containsExactly(expected.values(), within(1e-12));
  }

  @Test
  void tilesOfOnesHoldNoValuesAndActLikeTheirMatrix() {
    Random source = new Random(5);
    TileBuilder tiles = new TileBuilder();
    DenseMatrix whole = DenseMatrix.zeros(9000, 60);
    for (int i = 0; i < whole.rows(); i++) {
      int[] at = source.ints(source.nextInt(16), 0, 60).sorted().distinct().toArray();
      double value = i < 8990 ? 1 : 2;
      tiles.addSparse(at, Vectors.filled(at.length, value), at.length);
      for (int j : at) {
        whole.add(i, j, value);
      }
    }
    TiledMatrix tiled = tiles.build(60);
    assertThat(TiledMatrix.tilesOf(tiled))
        .hasAtLeastOneElementOfType(Pattern.class)
        .hasAtLeastOneElementOfType(SparseMatrix.class);
    // Whole numbers add up exactly, in any order.
    double[] x = source.ints(60, -9, 9).asDoubleStream().toArray();
    double[] y = source.ints(9000, -9, 9).asDoubleStream().toArray();
    assertThat(Vectors.distance(tiled.apply(x), whole.apply(x))).isZero();
    assertThat(Vectors.distance(tiled.adjoint(y), whole.adjoint(y))).isZero();
    assertThat(tiled.size()).isEqualTo(Vectors.nonzeros(whole.values()));
    int[] some = {3, 17, 59};
    assertThat(TiledMatrix.select(tiled, new Columns(some)).toRows())
        .isDeepEqualTo(DenseMatrix.of(9000, 3, (i, k) -> whole.get(i, some[k])).toRows());
  }

  @Test
  void onlyAMatrixWithOneEntryInEachRowBecomesALookup() {
    double[] values = {2, 3, 5};
    SparseMatrix single = SparseMatrix.of(3, 2, new int[] {0, 1, 2}, new int[] {1, 0, 1}, values);
    assertThat(Lookup.ifSuited(single)).isInstanceOf(Lookup.class);
    assertThat(Lookup.ifSuited(single).apply(new double[] {1, 10})).containsExactly(20, 3, 50);
    assertThat(Lookup.ifSuited(single).adjoint(new double[] {1, 10, 100})).containsExactly(30, 502);
    SparseMatrix uneven = SparseMatrix.of(3, 2, new int[] {0, 0, 2}, new int[] {1, 0, 1}, values);
    assertThat(Lookup.ifSuited(uneven)).isSameAs(uneven);
  }
}
