package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.testing.Run;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each way to fit keeps its optimum, and takes no more rounds than this. */
class RoutesTest {
  @TempDir Path scratch;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "diabetes.csv --lambda 1 | 1533.76872 | 4",
        "diabetes.csv --lambda 1 --split columns | 1533.76872 | 8",
        "diabetes.csv --lambda 1 --method parallel-ppa --split rows | 1533.76872 | 11",
        "diabetes.csv --lambda 1 --method gr-ppa --split columns | 1533.76872 | 10",
        "diabetes.csv --lambda 0.1 --loss quantile | 28.708932 | 30",
        "diabetes.csv --lambda 0.1 --fused 1 | 1560.87212 | 4",
        "wdbc.csv --loss logistic --lambda 0.01 | 0.15930738 | 10",
        "wdbc.csv --loss hinge --lambda 0.01 --l1-ratio 0 | 0.0660777586 | 30",
        "wdbc.csv --loss logistic --path --path-length 5 --path-ratio 0.01 | 0.107483008 | 24",
        "heart_scale.libsvm --loss squared-hinge --lambda 0.01 | 0.442725504 | 8",
        "examples/ratings.csv --by user:markup --by item | 0.483783366 | 41",
        "examples/ratings.csv --by user --by item --by-lambda 0.001 | 0.569625513 | 20"
      })
  void aRouteKeepsItsObjectiveAndItsRounds(String options, double objective, int rounds) {
    Run run = Run.of(scratch, "fit --blocks 3 --data datasets/" + options);

    assertThat(run.objective()).isCloseTo(objective, withinPercentage(2e-4));
    assertThat(run.result().get("rounds").asInt()).isLessThanOrEqualTo(rounds);
  }
}
