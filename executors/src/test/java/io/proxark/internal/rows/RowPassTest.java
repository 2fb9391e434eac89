package io.proxark.internal.rows;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.ExamplesBuilder;
import io.proxark.internal.data.Response;
import io.proxark.internal.data.RowHashes;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Strip;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Poisson;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.round.Memory;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The quick ways through a pass, beside plain sums over the entries. */
class RowPassTest {
  private final Random random = new Random(1);

  private Examples rows(int count, int width, int stored) {
    ExamplesBuilder rows = new ExamplesBuilder();
    for (int i = 0; i < count; i++) {
      int[] columns = random.ints(0, width).distinct().limit(stored).sorted().toArray();
      rows.features().addSparse(columns, Vectors.of(stored, k -> random.nextGaussian()), stored);
      rows.add(random.nextInt(3), 1, 0);
    }
    return rows.build(width);
  }

  /** Dense tiles of each remainder of eight, and sparse ones that wait, more than once. */
  @ParameterizedTest
  @CsvSource({
    "900, 7, 7, 1",
    "900, 8, 8, 1",
    "5000, 9, 9, 1",
    "900, 15, 15, 1",
    "900, 44, 44, 1",
    "900, 130, 130, 1",
    "9000, 50000, 5, 1",
    "100000, 20000, 2, 3"
  })
  void anAdjointIsTheSumOfItsRows(int count, int width, int stored, int outputs) {
    AdjointSum sum = new AdjointSum(outputs, width + 1);
    double[] expected = new double[outputs * (width + 1)];
    double[] factors = new double[count * outputs];
    for (Matrix tile : TiledMatrix.tilesOf(rows(count, width, stored).features())) {
      double share = random.nextDouble();
      Arrays.setAll(factors, k -> random.nextDouble() < share + 0.3 ? random.nextGaussian() : 0);
      sum.add(tile, factors);
      for (int c = 0; c < outputs; c++) {
        int output = c;
        tile.forEach(
            (i, j, value) ->
                expected[output * (width + 1) + j] += value * factors[i * outputs + output]);
        for (int i = 0; i < tile.rows(); i++) {
          expected[c * (width + 1) + width] += factors[i * outputs + c];
        }
      }
    }
    assertThat(Vectors.maxAbs(Vectors.minus(sum.sum(), expected))).isLessThan(1e-9);
  }

  /** A few rows of a Poisson model hold most of its curvature, and a plain sample misses them. */
  @Test
  void aSampleByImportanceIsNearTheWholeHessian() {
    RowModel model =
        new RowModel(new Poisson(), new Response(new double[0], false, 0), 1, null, false);
    int[] all = Columns.all(4).indices();
    double plain = 0;
    double byImportance = 0;
    for (int trial = 0; trial < 5; trial++) {
      RowPass pass =
          new RowPass(
              rows(40_000, 3, 3),
              new Memory(0),
              model,
              Coefficients.of(new double[] {2, -1, 0, 0}));
      double[] whole = pass.hessian(new HessianRequest(all, 1));
      double[] sums = pass.evaluate(new HessianRequest(all, 20));
      byImportance +=
          Vectors.distance(Arrays.copyOfRange(sums, sums.length - 16, sums.length), whole)
              / Vectors.norm(whole)
              / 5;
      plain +=
          Vectors.distance(pass.hessian(new HessianRequest(all, 20)), whole)
              / Vectors.norm(whole)
              / 5;
    }
    assertThat(byImportance).isLessThan(0.03).isLessThan(plain / 5);
  }

  @Test
  void aFingerprintSeesEveryEntryOfADenseTileAndTheirOrder() {
    Examples block = rows(9, 3, 3);
    double[] values = ((Strip) TiledMatrix.tilesOf(block.features()).get(0)).values();
    Set<Long> seen = new HashSet<>(Set.of(RowHashes.fingerprint(block)));
    for (int k = 0; k < 27; k++) {
      values[k] = -values[k];
      assertThat(seen.add(RowHashes.fingerprint(block))).isTrue();
      double first = values[0];
      values[0] = values[k];
      values[k] = first;
      assertThat(seen.add(RowHashes.fingerprint(block))).isEqualTo(k > 0);
    }
  }
}
