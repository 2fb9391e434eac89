package io.proxark.internal.rows;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.ExamplesBuilder;
import io.proxark.internal.data.Moments;
import io.proxark.internal.data.Response;
import io.proxark.internal.data.RowHashes;
import io.proxark.internal.data.Summary;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Hybrid;
import io.proxark.internal.linalg.Pattern;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Multinomial;
import io.proxark.internal.loss.Poisson;
import io.proxark.internal.loss.RowLoss;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.round.Memory;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tiles of numbers beside levels, against the same rows as a dense matrix. */
class HybridTest {
  private static final int ROWS = 9000;
  private static final int WIDTH = 60;
  private static final int CONSTANT = 59;

  private final Random random = new Random(1);
  private final DenseMatrix dense = DenseMatrix.zeros(ROWS, WIDTH);
  private final Examples tiled = tiled();

  /** Numbers stand between the factors. Some are zeros, and one ends after the first tile. */
  private Examples tiled() {
    ExamplesBuilder rows = new ExamplesBuilder();
    for (int i = 0; i < ROWS; i++) {
      for (int j : new int[] {0, 1, 22, 23, 44}) {
        boolean absent = random.nextInt(30) == 0 || (j == 23 && i > ROWS / 2);
        dense.add(i, j, absent ? 0 : 5 + random.nextGaussian());
      }
      dense.add(i, 2 + random.nextInt(20), 1);
      dense.add(i, 24 + random.nextInt(20), 1);
      dense.add(i, 45 + random.nextInt(14), i > 8500 ? random.nextGaussian() : 1);
      dense.add(i, CONSTANT, 1);
      int[] stored = Vectors.support(dense.row(i));
      rows.features().addSparse(stored, Vectors.select(dense.row(i), stored), stored.length);
      rows.add(random.nextInt(3), random.nextInt(9) * random.nextDouble(), 0);
    }
    return rows.build(WIDTH);
  }

  @Test
  void theyHoldTheirRowsInLessRoom() {
    assertThat(TiledMatrix.tilesOf(tiled.features()))
        .hasSizeGreaterThan(2)
        .allMatch(Hybrid.class::isInstance);
    assertThat(((Hybrid) TiledMatrix.tilesOf(tiled.features()).get(0)).rest())
        .isInstanceOf(Pattern.class);
    assertThat(DenseMatrix.copyOf(tiled.features()).values()).isEqualTo(dense.values());
    assertThat(RowHashes.of(tiled)).isEqualTo(RowHashes.of(tiled.withFeatures(dense)));
    for (int[] chosen : new int[][] {{1, 3, 23, 50}, {2, 30}, {0, 1, 22, 23, 44, 45, CONSTANT}}) {
      assertThat(
              DenseMatrix.copyOf(TiledMatrix.select(tiled.features(), new Columns(chosen)))
                  .values())
          .isEqualTo(
              DenseMatrix.of(ROWS, chosen.length, (i, k) -> dense.get(i, chosen[k])).values());
    }
  }

  @Test
  void momentsAreThoseOfTheRowsAndAConstantHasNoSpread() {
    Moments found = Summary.of(tiled, 0).features();
    Moments expected = Summary.of(tiled.withFeatures(dense), 0).features();
    assertThat(found.means()).containsExactly(expected.means(), within(1e-12));
    assertThat(found.squares()).containsExactly(expected.squares(), within(1e-7));
    assertThat(found.squares()[CONSTANT]).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void gradientsAndHessiansAreThoseOfTheRows(int outputs) {
    RowLoss loss = outputs == 1 ? new Poisson() : new Multinomial().rowLoss(outputs, 1, 0);
    RowModel model = new RowModel(loss, new Response(new double[0], false, 0), 1, null, false);
    int size = outputs * (WIDTH + 1);
    Coefficients point = Coefficients.of(Vectors.of(size, j -> random.nextGaussian() / 20));
    for (int[] variables : new int[][] {Columns.all(size).indices(), {1, 3, 23, 50}, {2, WIDTH}}) {
      HessianRequest request = new HessianRequest(variables, 1);
      RowPass own = new RowPass(tiled, new Memory(0), model, point);
      RowPass plain = new RowPass(tiled.withFeatures(dense), new Memory(0), model, point);
      assertThat(own.evaluate(request)).containsExactly(plain.evaluate(request), within(1e-6));
      assertThat(own.curvedRows().diagonal())
          .containsExactly(plain.curvedRows().diagonal(), within(1e-6));
    }
  }
}
