package io.proxark.internal.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MomentsTest {
  private static final int ROWS = 100_000;

  /** Sparse rows, whose early weights are that light. Two columns begin where those end. */
  @ParameterizedTest
  @ValueSource(doubles = {1, 1e-30, 0})
  void aLargeMeanInSparseRowsCostsNoDigits(double light) {
    int early = ROWS / 2;
    ExamplesBuilder rows = new ExamplesBuilder();
    for (int i = 0; i < ROWS; i++) {
      double[] values = {0.1, 1e9 + i % 2, 1e9 + i % 2};
      rows.features().addSparse(new int[] {10, 20, 30}, values, i < early ? 2 : 3);
      rows.add(0, i < early ? light : 1, 0);
    }
    Moments moments = Summary.of(rows.build(40), 0).features();
    double share = 1 / (1 + light);
    double mean = 1e9 + 0.5;
    assertThat(moments.squares()[10]).isZero();
    assertThat(moments.deviation(20)).isCloseTo(0.5, withinPercentage(1e-7));
    assertThat(moments.deviation(30))
        .isCloseTo(
            Math.sqrt(share / 4 + share * (1 - share) * mean * mean), withinPercentage(1e-7));
  }

  @Test
  void aRowOfNoWeightLeavesNoTrace() {
    ExamplesBuilder rows = new ExamplesBuilder();
    for (int i = 0; i < ROWS; i++) {
      rows.features()
          .addSparse(
              new int[] {i == 0 || i == ROWS - 1 ? 39 : 20}, new double[] {i == 0 ? 1e200 : 2}, 1);
      rows.add(0, i == 0 ? 0 : 1, 0);
    }
    assertThat(Summary.of(rows.build(40), 0).features().means()[39])
        .isCloseTo(2.0 / (ROWS - 1), withinPercentage(1e-7));
  }
}
