package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.Csv;
import io.proxark.testing.Run;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A column keeps each role that it is given, and levels keep their order and their effects. */
class ColumnRolesTest {
  @TempDir Path scratch;

  /** y = x + 3g exactly, where x goes with g. */
  private Path confounded() {
    return Csv.write(
        scratch,
        "data.csv",
        "x,g,y",
        40,
        i -> List.of(i % 5 + i % 3, 1 + i % 5, i % 5 + i % 3 + 3 * (1 + i % 5)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"--cluster g", "--weight g", "--by g --by-lambda 1", "--cluster g --engine spark"})
  void aNamedFeatureMayHaveAnotherRole(String role) {
    Run run = Run.of(scratch, "fit --lambda 0 --features x,g --data {} " + role, confounded());

    assertThat(run.coefficients()).containsExactly(new double[] {1, 3}, within(1e-5));
  }

  @Test
  void aClusterIsAFeatureIfItIsCategoricalAndElseIsSaidToBeNone() {
    assertThat(
            Run.of(scratch, "fit --cluster g --categorical g --data {}", confounded())
                .coefficients())
        .containsExactly(new double[] {1, 0, 3, 6, 9, 12}, within(1e-6));
    assertThat(Run.of(scratch, "fit --cluster g --data {}", confounded()).optimal().err())
        .contains("'g' makes the clusters, and is no feature");
  }

  @Test
  void aFusedChainFollowsTheOrderOfTheNames() {
    Random random = new Random(1);
    Path data =
        Csv.write(
            scratch,
            "data.csv",
            "a,b,c,y",
            200,
            i -> {
              double[] x = Vectors.of(3, j -> random.nextGaussian());
              return List.of(x[0], x[1], x[2], x[0] + 5 * x[1] + 1.01 * x[2]);
            });
    Map<String, Double> found =
        Run.of(scratch, "fit --lambda 0 --fused 0.1 --features c,a,b --data {}", data)
            .named("coefficients.csv", 1);

    assertThat(found.keySet()).containsExactly("c", "a", "b");
    assertThat(found.get("a")).isGreaterThanOrEqualTo(found.get("c")).isCloseTo(1.05, within(0.05));
  }

  @Test
  void levelsThatAreNumbersComeInTheirOrder() {
    Path data =
        Csv.write(
            scratch, "data.csv", "band,y", 40, i -> List.of(8 + i % 4, i % 4 + 0.1 * (i / 4 % 2)));
    Run run = Run.of(scratch, "fit --categorical band --standard-errors --data {}", data);

    assertThat(run.named("coefficients.csv", 1).keySet())
        .containsExactly("band=8", "band=9", "band=10", "band=11");
    assertThat(run.coefficients()).containsExactly(new double[] {0, 1, 2, 3}, within(1e-8));
  }

  /** A penalty that flattens both factors must leave the numbers between them alone. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aChainEndsWithItsFactor(boolean grouped) {
    Path data =
        Csv.write(
            scratch,
            "data.csv",
            "u,x,v,z,y",
            36,
            i ->
                List.of(
                    "u" + i % 2,
                    i / 2 % 3,
                    "v" + i / 6 % 2,
                    i / 12,
                    2 * (i / 2 % 3) - 3 * (i / 12)));
    String groups =
        grouped ? " --groups " + Run.write(scratch, "groups.csv", "feature,group\nu,1\n") : "";
    Map<String, Double> found =
        Run.of(scratch, "fit --lambda 1e-7 --fused 100 --data {}" + groups, data)
            .optimal()
            .named("coefficients.csv", 1);

    assertThat(found.get("x")).isCloseTo(2, within(1e-3));
    assertThat(found.get("z")).isCloseTo(-3, within(1e-3));
  }

  @ParameterizedTest
  @ValueSource(strings = {"--lambda 0", "--lambda 1e-6", "--lambda 1e-6 --hash shop:64"})
  void anUnseenOrMissingLevelGetsTheMeanEffect(String options) {
    Path data = Run.write(scratch, "data.csv", "shop,w,y\na,1,10\na,1,10\nb,1,30\nc,4,70\n");
    Path fresh =
        Run.write(
            scratch,
            "new.csv",
            "shop,other\nb,1\nNA,1\n" + (options.contains("hash") ? "NA" : "z") + ",1\n");
    Run run = Run.of(scratch, "fit --weight w --tol 1e-9 --data {} " + options, data).optimal();

    assertThat(run.predict(fresh, "--missing mean").column("predictions.csv", 0))
        .containsExactly(new double[] {30, 330.0 / 7, 330.0 / 7}, within(1e-3));
  }

  /** Those rows are fitted at the mean effect too, and not pooled with the first level. */
  @ParameterizedTest
  @ValueSource(strings = {"local", "spark"})
  void aMissingCellOfTextIsFittedAtTheMeanEffect(String engine) {
    Path data = Run.write(scratch, "data.csv", "shop,y\na,10\na,10\nb,40\nNA,20\nNA,20\n");
    Run run =
        Run.of(scratch, "fit --missing mean --standard-errors --data {} --engine " + engine, data)
            .optimal();

    assertThat(run.predictions(data))
        .containsExactly(new double[] {10, 10, 40, 20, 20}, within(1e-8));
  }

  @Test
  void aFitByKeyHoldsABaseLevel() {
    Random random = new Random(2);
    Path data =
        Csv.write(
            scratch,
            "data.csv",
            "g,shop,y",
            300,
            i -> List.of(i % 20, "s" + i % 3, i % 20 + i % 3 + 0.01 * random.nextGaussian()));
    Run run = Run.of(scratch, "fit --by g --data {}", data);

    assertThat(run.coefficients()).containsExactly(new double[] {0, 1, 2}, within(0.01));
    assertThat(run.err()).doesNotContain("collinear");
  }
}
