package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.Csv;
import io.proxark.testing.Run;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Scores are held against their definitions, with weights. */
class ScoresTest {
  private static final int ROWS = 400;

  @TempDir Path scratch;
  private final Random random = new Random(8);
  private final double[] x = Vectors.of(ROWS, i -> random.nextInt(60));
  private final double[] weights =
      Vectors.of(ROWS, i -> i % 50 == 0 ? 0 : random.nextExponential());

  private double mean(IntToDoubleFunction value) {
    return Vectors.dot(weights, Vectors.of(ROWS, value)) / Vectors.sum(weights);
  }

  /** A strong ridge leaves all scores within a thousandth of each other, and many are tied. */
  @ParameterizedTest
  @ValueSource(strings = {"--blocks 1", "--blocks 7", "--engine spark --blocks 3"})
  void theAucIsExactInAFitAndInAPrediction(String engine) {
    double[] y = Vectors.of(ROWS, i -> x[i] + 20 * random.nextGaussian() > 45 ? 1 : 0);
    Path data = Csv.write(scratch, "data.csv", "x,w,y", ROWS, i -> List.of(x[i], weights[i], y[i]));
    Run fit =
        Run.of(
            scratch,
            "fit --loss logistic --l1-ratio 0 --lambda 1e4 --weight w --data {} " + engine,
            data);

    double ordered = mean(i -> y[i] * mean(j -> (1 - y[j]) * (1 + Math.signum(x[i] - x[j])) / 2));
    double positive = mean(i -> y[i]);
    for (Run run : List.of(fit, fit.predict(data, engine))) {
      assertThat(run.result().findValue("auc").asDouble())
          .isCloseTo(ordered / (positive * (1 - positive)), within(1e-12));
      assertThat(run.result().findValue("accuracy").asDouble())
          .isCloseTo(1 - positive, within(1e-12));
    }
  }

  @Test
  void errorsAreWeightedWhereTheTableHasTheWeights() {
    double[] y = Vectors.of(ROWS, i -> x[i] + random.nextGaussian() / (0.1 + weights[i]));
    Path data = Csv.write(scratch, "data.csv", "x,w,y", ROWS, i -> List.of(x[i], weights[i], y[i]));
    Path bare = Csv.write(scratch, "bare.csv", "x,y", ROWS, i -> List.of(x[i], y[i]));
    Run fit = Run.of(scratch, "fit --lambda 0 --weight w --blocks 3 --data {}", data);
    double[] residuals = Vectors.minus(y, fit.predictions(data));

    for (Run run : List.of(fit, fit.predict(data, ""))) {
      assertThat(run.result().findValue("rmse").asDouble())
          .isCloseTo(Math.sqrt(mean(i -> residuals[i] * residuals[i])), within(1e-9));
      assertThat(run.result().findValue("mae").asDouble())
          .isCloseTo(mean(i -> Math.abs(residuals[i])), within(1e-9));
    }
    assertThat(fit.predict(bare, "").result().findValue("mae").asDouble())
        .isCloseTo(Vectors.sumAbs(residuals) / ROWS, within(1e-9));
  }

  @Test
  void aModelThatIsNotOptimalSaysSoWhenItPredicts() {
    Path data = Path.of("datasets/wdbc.csv");
    Run fit = Run.of(scratch, "fit --loss logistic --lambda 0 --data {}", data);

    assertThat(fit.predict(data, "").optimal().err())
        .contains("warning: the fit of this model ended with the status unbounded");
  }
}
