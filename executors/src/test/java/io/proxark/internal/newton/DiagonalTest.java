package io.proxark.internal.newton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DiagonalTest {
  private static final int SIZE = 2000;

  /** What it trusts after some random moves on a quadratic with these curvatures. */
  private static Optional<double[]> learnt(double[] curvatures) {
    Random random = new Random(1);
    Diagonal diagonal = new Diagonal(SIZE);
    for (int k = 0; k < 8; k++) {
      diagonal.curvatures(1, new double[SIZE]);
      double[] s = Vectors.of(SIZE, j -> j == 0 ? 0 : random.nextGaussian());
      diagonal.learn(Secant.of(s, Vectors.times(curvatures, s)));
    }
    return diagonal.curvatures(1, Vectors.filled(SIZE, 0.5));
  }

  @Test
  void aVariableHasAThirdOfItsOwnCurvatureAndItsRidge() {
    double[] curvatures = Vectors.of(SIZE, j -> j == 3 ? 40 : j % 2 == 0 ? 0.1 : 4);
    assertThat(Arrays.copyOf(learnt(curvatures).orElseThrow(), 4))
        .containsExactly(new double[] {1.5, 2.5, 1.2, 4.5}, within(1e-12));
  }

  @Test
  void oneThatForetellsLittleIsNotUsed() {
    assertThat(learnt(Vectors.of(SIZE, j -> 1 + j % 2 * 0.3))).isEmpty();
  }
}
