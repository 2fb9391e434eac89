package io.proxark.internal.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.SymmetricEigen;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.Point;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LatentLossTest {
  private static final int N = 12;

  private final Random random = new Random(5);
  private final Component data =
      new Component(
          Columns.all(N).indices(),
          Vectors.filled(N, 1),
          covariance(),
          DenseMatrix.zeros(N, N),
          Vectors.of(N, i -> 0.1 + 0.02 * i));
  private final LatentLoss loss = new LatentLoss(data);
  private final double[] x = loss.pack(covariance().shifted(0.2));

  private DenseMatrix covariance() {
    return Gram.ofColumns(DenseMatrix.of(25, N, (i, j) -> random.nextGaussian() / 5));
  }

  @Test
  void theLowRankPartMeetsItsOptimalityConditions() {
    Precision at = loss.at(x).orElseThrow();
    assertThat(Vectors.where(N, k -> at.gains()[k] > 1)).hasSizeBetween(2, N - 2);
    assertThat(at.matrix().times(at.inverse()).values())
        .containsExactly(DenseMatrix.zeros(N, N).shifted(1).values(), within(1e-10));
    DenseMatrix slope = at.inverse().plus(-1, data.covariance()).plus(1, data.traces());
    assertThat(SymmetricEigen.valuesOf(slope)[0]).isGreaterThan(-1e-10);
    assertThat(SymmetricEigen.valuesOf(at.lowRank())[0]).isGreaterThan(-1e-10);
    assertThat(Vectors.dot(slope.values(), at.lowRank().values())).isCloseTo(0, within(1e-10));
    assertThat(at.value())
        .isCloseTo(data.objective(at.matrix(), at.sparse(), at.lowRank()), within(1e-10));
  }

  /** Products with few cells go by rows, and those with many through BLAS. */
  @ParameterizedTest
  @ValueSource(ints = {1, 13})
  void derivativesMatchDifferences(int every) {
    int[] variables = Vectors.where(x.length, k -> k % every == 0);
    double[] move = Vectors.of(variables.length, k -> random.nextGaussian());
    double[] direction = Vectors.with(new double[x.length], variables, move);
    double h = 1e-6;
    Point above = loss.evaluate(Vectors.plus(x, h, direction));
    Point below = loss.evaluate(Vectors.plus(x, -h, direction));
    Point here = loss.evaluate(x, new HessianRequest(variables, 1));
    double slope = (above.value() - below.value()) / (2 * h);
    assertThat(Vectors.dot(here.gradient(), direction)).isCloseTo(slope, within(1e-5));
    assertThat(loss.slopesAlong(x, direction, new double[] {0, 100}))
        .containsExactly(new double[] {slope, Double.POSITIVE_INFINITY}, within(1e-5));
    double[] change = Vectors.minus(above.gradient(), below.gradient());
    double[] expected = Vectors.times(1 / (2 * h), Vectors.select(change, variables));
    assertThat(loss.products(x, variables).apply(move)).containsExactly(expected, within(1e-5));
    assertThat(here.hessian().apply(move)).containsExactly(expected, within(1e-5));
  }
}
