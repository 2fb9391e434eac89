package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.Csv;
import io.proxark.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormulasTest {
  private static final Path POLICIES = Path.of("datasets/examples/policies.csv");

  @TempDir Path scratch;

  private Run fit(Path data, String formula, String options) {
    return Run.of(scratch, ("fit --data {} --formula {} " + options).strip(), data, formula);
  }

  /** The mark is the place of the caret in the formula. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '#',
      value = {
        "claims ~ agee; 9; 'age'",
        "claims ~ age + * fuel; 15; ",
        "claims ~ ns(age, 4; 18; ",
        "claims ~ system(\"ls\"); 9; no function 'system'",
        "claims ~ factor(fuel, base = \"coal\"); 29; coal",
        "claims ~ `age; 9; "
      })
  void aMistakeIsShownAtItsPlace(String formula, int mark, String mention) {
    Run run = fit(POLICIES, formula, "");

    run.refused(mention == null ? "in the formula" : mention);
    assertThat(run.err()).contains("\n  " + formula + "\n  " + " ".repeat(mark) + "^");
  }

  @Test
  void deepNestingIsRefused() {
    fit(POLICIES, "claims ~ " + "(".repeat(50_000) + "age" + ")".repeat(50_000), "")
        .refused("in the formula");
  }

  @Test
  void sharesWithTrialsAsWeightsAreCounts() {
    Path data =
        Csv.write(
            scratch,
            "shares.csv",
            "x,yes,no,share,trials",
            30,
            i ->
                List.of(i % 7, i % 5, 1 + i % 3, i % 5 / (1.0 + i % 5 + i % 3), 1 + i % 5 + i % 3));
    Run counts = fit(data, "cbind(yes, no) ~ x", "--tol 1e-10").optimal();
    Run shares = fit(data, "share ~ x", "--loss logistic --weight trials --tol 1e-10").optimal();

    for (int column = 1; column <= 2; column++) {
      assertThat(shares.column("inference.csv", column))
          .containsExactly(counts.column("inference.csv", column), within(1e-8));
    }
  }

  @Test
  void aStartWithOtherColumnsAndLevelsReachesTheSameOptimum() throws IOException {
    Path fewer =
        Files.write(
            scratch.resolve("fewer.csv"),
            Files.readAllLines(POLICIES).stream().filter(line -> !line.contains("South")).toList());
    String options = "--loss poisson --tol 1e-9";
    Run before = fit(fewer, "claims ~ region + age + fuel + offset(log(years))", options).optimal();
    String formula = "claims ~ band + age + region + offset(log(years))";
    Run cold = fit(POLICIES, formula, options).optimal();
    Run warm = fit(POLICIES, formula, options + " --start " + before.folder()).optimal();
    Run again = fit(POLICIES, formula, options + " --start " + cold.folder()).optimal();

    assertThat(warm.coefficients()).containsExactly(cold.coefficients(), within(1e-7));
    assertThat(again.result().get("rounds").asInt())
        .isLessThan(cold.result().get("rounds").asInt());
  }

  /** Cutting a row in two at any time changes no risk set. */
  @Test
  void aCoxPathIsThatOfUncutRows() {
    Random random = new Random(3);
    double[] x = Vectors.of(200, i -> random.nextGaussian());
    double[] time =
        Vectors.map(x, own -> 1 + Math.rint(50 * random.nextExponential() * Math.exp(-own)));
    Path whole =
        Csv.write(
            scratch, "whole.csv", "x,start,stop,event", 200, i -> List.of(x[i], 0, time[i], 1));
    Path cut =
        Csv.write(
            scratch,
            "cut.csv",
            "x,start,stop,event",
            400,
            i ->
                i % 2 == 0
                    ? List.of(x[i / 2], 0, time[i / 2] / 2, 0)
                    : List.of(x[i / 2], time[i / 2] / 2, time[i / 2], 1));
    String formula = "Surv(start, stop, event) ~ x";

    // The loss is a mean, over twice as many rows.
    assertThat(fit(cut, formula, "--lambda 0.05 --tol 1e-9 --blocks 7").optimal().coefficients())
        .containsExactly(
            fit(whole, formula, "--lambda 0.1 --tol 1e-9").optimal().coefficients(), within(1e-7));
    assertThat(fit(cut, formula, "--cv 3 --path-length 8 --blocks 7").optimal().coefficients()[0])
        .isCloseTo(1, within(0.3));
  }

  @Test
  void aStoredModelOfVersionThreePredictsWhatItDid() {
    Run stored =
        Run.of(
            scratch,
            "predict --model driver/src/test/resources/formats/model-3 --data {}",
            POLICIES);

    assertThat(Arrays.copyOf(stored.column("predictions.csv", 0), 2))
        .containsExactly(new double[] {1.7579893222189291, 0.3675595672924925}, within(1e-12));
  }
}
