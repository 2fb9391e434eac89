package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.Csv;
import io.proxark.testing.Run;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The standard deviations of a fit by key are those that the data was drawn with. */
class DeviationsTest {
  private static final int LEVELS = 200;

  @TempDir Path scratch;
  private final Random random = new Random(4);

  /** With a mean of 0 and exactly this deviation. */
  private double[] effects(int count, double deviation) {
    double[] drawn = Vectors.of(count, k -> random.nextGaussian());
    double mean = Vectors.sum(drawn) / count;
    double[] centred = Vectors.map(drawn, u -> u - mean);
    return Vectors.times(deviation * Math.sqrt(count) / Vectors.norm(centred), centred);
  }

  @ParameterizedTest
  @CsvSource({"gamma, 1", "tweedie, 1e-3", "tweedie, 1e6", "huber, 0.01", "huber, 1", "huber, 1e4"})
  void theDispersionIsEstimated(String loss, double unit) {
    double[] u = effects(LEVELS, 0.2);
    boolean huber = loss.equals("huber");
    Path data =
        Csv.write(
            scratch,
            "data.csv",
            "g,y",
            12 * LEVELS,
            i -> {
              double eta = u[i % LEVELS] + 0.2 * random.nextGaussian();
              double wild = huber && unit >= 1 && i % 97 == 0 ? 1e5 : 0;
              return List.of(i % LEVELS, unit * (huber ? eta + wild : Math.exp(eta)));
            });

    assertThat(
            Run.of(scratch, "fit --by g --data {} --loss " + loss, data).deviations()[0]
                / (huber ? unit : 1))
        .isCloseTo(0.2, withinPercentage(8));
  }

  @Test
  void countsMayHaveALevelForEachRow() {
    double[] u = effects(1500, 0.6);
    Path data =
        Csv.write(
            scratch,
            "data.csv",
            "g,y",
            u.length,
            i -> List.of(i, Csv.poisson(random, Math.exp(2 + u[i]))));

    assertThat(Run.of(scratch, "fit --by g --loss poisson --data {}", data).deviations()[0])
        .isCloseTo(0.6, withinPercentage(5));
    Run.of(scratch, "fit --by g --data {}", data).refused("one row for every level");
  }

  @Test
  void atAGivenStrengthTheDeviationIsThatOfTheLevels() {
    double[] u = effects(LEVELS, 1.07);
    double[] v = effects(7, 0.5);
    Path data =
        Csv.write(
            scratch,
            "data.csv",
            "g,h,y",
            7 * LEVELS,
            i ->
                List.of(
                    i % LEVELS,
                    i / LEVELS,
                    u[i % LEVELS] + v[i / LEVELS] + 1e-3 * random.nextGaussian()));

    assertThat(
            Run.of(scratch, "fit --by g --by h --by-lambda 1e-12 --blocks 3 --data {}", data)
                .deviations())
        .containsExactly(new double[] {1.07, 0.5}, within(1e-3));
  }

  @Test
  void rowsWithoutWeightChangeNoDeviation() {
    double[] u = effects(20, 1);
    double[] y = Vectors.of(200, i -> u[i % 20] + random.nextGaussian());
    IntFunction<List<?>> row = i -> List.of(i % 20, i < y.length ? 1 : 0, y[i % y.length]);
    String fit = "fit --by g --weight w --data {}";

    assertThat(
            Run.of(scratch, fit, Csv.write(scratch, "padded.csv", "g,w,y", 600, row)).deviations())
        .containsExactly(
            Run.of(scratch, fit, Csv.write(scratch, "data.csv", "g,w,y", 200, row)).deviations(),
            within(1e-4));
  }

  /** One level's part of −2 log L under the logistic loss, with the ridge d on its intercept u. */
  private static double laplace(double[] eta, int[] labels, int[] rows, double d) {
    double u = 0;
    double bend = d;
    double value = 0;
    for (int step = 0; step < 50; step++) {
      double slope = d * u;
      bend = d;
      value = d * u * u;
      for (int i : rows) {
        double chance = 1 / (1 + Math.exp(-eta[i] - u));
        slope += chance - labels[i];
        bend += chance * (1 - chance);
        value -= 2 * Math.log(labels[i] == 1 ? chance : 1 - chance);
      }
      u -= Vectors.clamp(slope / bend, -1, 1);
    }
    return value + Math.log(bend / d);
  }

  /**
   * Laplace's criterion is computed here at the shared coefficients, and its minimum from a
   * parabola.
   */
  @ParameterizedTest
  @ValueSource(strings = {"--fused 0.05", "--lambda 0.02 --groups {}"})
  void theStrengthMinimizesTheCriterionBesideTiesAndGroups(String penalty) {
    int width = 30;
    int rows = 300;
    int levels = 30;
    double[] u = effects(levels, 1.5);
    double[][] features = new double[rows][];
    int[] labels = new int[rows];
    String names =
        IntStream.range(0, width).mapToObj(j -> "x" + j).collect(Collectors.joining(","));
    Path data =
        Csv.write(
            scratch,
            "data.csv",
            names + ",g,y",
            rows,
            i -> {
              double[] x = Vectors.of(width, j -> random.nextGaussian());
              int y =
                  u[i % levels] + 0.3 * Vectors.sum(x) + 1.7 * random.nextGaussian() > 0 ? 1 : 0;
              features[i] = x;
              labels[i] = y;
              return Stream.<Object>concat(Arrays.stream(x).boxed(), Stream.of(i % levels, y))
                  .toList();
            });
    Path groups =
        Csv.write(scratch, "groups.csv", "feature,group", width, j -> List.of("x" + j, j / 15));
    String fit = "fit --by g --loss logistic --tol 1e-10 --data {} " + penalty;
    Run run = Run.of(scratch, fit, data, groups).optimal();
    double found = run.result().get("byLambda").get(0).asDouble();
    double[] slopes = run.coefficients();
    double intercept = run.column("intercept.csv", 1)[0];
    double[] eta = Vectors.of(rows, i -> intercept + Vectors.dot(slopes, features[i]));

    double step = 0.05;
    double[] criteria =
        Vectors.of(
            3,
            k ->
                Vectors.sum(
                    Vectors.of(
                        levels,
                        level ->
                            laplace(
                                eta,
                                labels,
                                Vectors.where(rows, i -> i % levels == level),
                                rows * found * Math.exp(step * (k - 1))))));
    assertThat(
            step
                * (criteria[0] - criteria[2])
                / (2 * (criteria[0] - 2 * criteria[1] + criteria[2])))
        .isCloseTo(0, within(3e-3));
  }
}
