package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.References;
import io.proxark.testing.Run;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InferenceTest {
  private static final String DIABETES =
      "--data datasets/diabetes.csv --label target --features age,bmi,s1 --weight sex ";

  @TempDir Path scratch;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "glm-squared           | --standard-errors",
        "glm-gamma             | --standard-errors --loss gamma",
        "glm-poisson           | --standard-errors --loss poisson --engine spark",
        "glm-negative-binomial | --standard-errors --loss negative-binomial --theta 5",
        "glm-robust            | --robust --loss poisson",
        "glm-clustered         | --cluster user --data datasets/examples/ratings.csv --exclude item"
            + " --engine spark --blocks 3"
      })
  void errorsPValuesDevianceAndAicAreThoseOfR(String name, String options) {
    Run run =
        Run.of(scratch, "fit --tol 1e-9 " + (options.contains("--data") ? "" : DIABETES) + options)
            .optimal();
    double[] figures = {
      run.result().get("deviance").asDouble(), run.result().get("aic").asDouble()
    };
    double[] found =
        Stream.of(run.column("inference.csv", 2), run.column("inference.csv", 4), figures)
            .reduce(Vectors::concat)
            .orElseThrow();
    double[] expected = References.values(name);

    assertThat(found).hasSameSizeAs(expected);
    IntStream.range(0, found.length)
        .forEach(
            k -> assertThat(found[k]).isCloseTo(expected[k], within(1e-4 * expected[k] + 1e-300)));
  }

  /** The difference of two means of two rows, whose variance is 2. */
  @Test
  void theFirstLevelOfATextColumnIsTheBase() {
    Run run =
        Run.of(
                scratch,
                "fit --standard-errors --data {}",
                Run.write(scratch, "levels.csv", "city,y\nOslo,1\nOslo,3\nRome,6\nRome,8\n"))
            .optimal();

    assertThat(run.coefficients()).containsExactly(new double[] {0, 5}, within(1e-9));
    assertThat(run.lines("inference.csv")).hasSize(3).last().asString().startsWith("city=Rome,");
    assertThat(run.column("inference.csv", 2))
        .containsExactly(new double[] {1, Math.sqrt(2)}, within(1e-9));
  }

  @Test
  void aColumnThatOthersSpanIsHeldAtZero() {
    Run run =
        Run.of(
                scratch,
                "fit --standard-errors --data {}",
                Run.write(scratch, "twice.csv", "a,b,y\n1,2,1\n3,6,2\n4,8,7\n7,14,8\n"))
            .optimal();

    Run single =
        Run.of(
            scratch,
            "fit --standard-errors --data {}",
            Run.write(scratch, "once.csv", "a,y\n1,1\n3,2\n4,7\n7,8\n"));
    assertThat(run.err()).contains("'b'", "collinear");
    assertThat(run.coefficients())
        .containsExactly(new double[] {single.coefficients()[0], 0}, within(1e-9));
    assertThat(run.named("inference.csv", 2).get("a"))
        .isCloseTo(single.named("inference.csv", 2).get("a"), within(1e-9));
  }

  @ParameterizedTest
  @CsvSource({
    "--lambda 1, bias",
    "--path, bias",
    "--lower 0, bias",
    "--loss huber, has no standard errors"
  })
  void whatWouldMisleadIsRefused(String options, String reason) {
    Run.of(scratch, "fit --standard-errors " + DIABETES + options).refused(reason);
  }
}
