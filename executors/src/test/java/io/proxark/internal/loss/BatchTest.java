package io.proxark.internal.loss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BatchTest {
  private final Random random = new Random(1);

  @Test
  void theLogarithmsHaveAllTheirDigits() {
    for (int k = 0; k < 100_000; k++) {
      double x = k <= 512 ? k / 512.0 : Math.exp(-random.nextDouble() * (k % 2 == 0 ? 7 : 700));
      assertThat(Logarithms.ofOnePlus(x))
          .isCloseTo(Math.log1p(x), within(3 * Math.ulp(Math.log1p(x))));
    }
    assertThat(Logarithms.ofOnePlus(Double.NaN)).isNaN();
    for (double y : new double[] {1, 2, 2.5, 255, 256, 1e-9, 1e300}) {
      assertThat(Logarithms.ofLabel(y)).isEqualTo(Math.log(y));
    }
  }

  @Test
  void theExponentialHasAllItsDigits() {
    for (int k = 0; k < 100_000; k++) {
      double x = random.nextGaussian() * Math.pow(10, k % 6 - 3);
      double exact = StrictMath.exp(x);
      assertThat(Math.abs(Exponential.of(x) - exact) / Math.ulp(exact)).isLessThanOrEqualTo(2);
    }
    for (double x : new double[] {0, 700, -700, 709.7, -745, 1e3, -1e3, Double.NEGATIVE_INFINITY}) {
      assertThat(Exponential.of(x)).isEqualTo(Math.exp(x));
    }
    assertThat(Exponential.of(Double.NaN)).isNaN();
  }

  @Test
  void thePoissonExcessKeepsItsDigitsNearTheLabel() {
    RowLoss.Terms terms = new RowLoss.Terms(1);
    for (double d : new double[] {-3, -0.011, -1e-3, 1e-5, 0.009, 0.011, 2}) {
      new Poisson().evaluate(7, new double[] {Math.log(7) + d}, 0, terms);
      assertThat(terms.excess / (7 * (Math.expm1(d) - d))).isCloseTo(1, within(1e-9));
    }
    new Poisson().evaluate(0, new double[] {1e-3}, 0, terms);
    assertThat(terms.excess).isEqualTo(Math.exp(1e-3));
  }

  @ParameterizedTest
  @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "COX")
  void aBatchGivesTheNumbersOfItsSingleRows(Families kind) {
    Family family = kind.with(kind == Families.QUANTILE ? 0.3 : 1.4);
    int outputs = family.outputs(3);
    RowLoss loss = family.rowLoss(outputs, 0.5, 0.5);
    Batch rows = new Batch(500, outputs);
    rows.count = 400;
    Arrays.fill(rows.weights, 1);
    Arrays.setAll(rows.eta, k -> random.nextGaussian() * (k % 9 == 0 ? 100 : 2));
    Arrays.setAll(rows.multipliers, i -> random.nextDouble() - 0.5);
    Arrays.setAll(
        rows.responses,
        i ->
            family.classifies() && outputs == 1
                ? 2 * (i % 2) - 1
                : i % 3 + (kind == Families.GAMMA ? 0.5 : 0));
    loss.evaluateSlopes(rows);
    double[] slopes = rows.slopes.clone();
    loss.evaluate(rows);
    assertThat(slopes).isEqualTo(rows.slopes);

    RowLoss.Terms terms = new RowLoss.Terms(outputs);
    for (int i = 0, at = 0; i < rows.count; i++, at += outputs) {
      loss.evaluate(
          rows.responses[i],
          Arrays.copyOfRange(rows.eta, at, at + outputs),
          rows.multipliers[i],
          terms);
      assertThat(new double[] {rows.values[i], rows.excesses[i], rows.slacks[i], rows.gains[i]})
          .containsExactly(terms.value, terms.excess, terms.slack, terms.gain);
      assertThat(Arrays.copyOfRange(rows.slopes, at, at + outputs)).isEqualTo(terms.slope);
      assertThat(Arrays.copyOfRange(rows.curvatures, at, at + outputs)).isEqualTo(terms.curvature);
    }
  }
}
