package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.Csv;
import io.proxark.testing.Run;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Random and absorbed effects, on drawn data whose truth is known. */
class EffectsTest {
  @TempDir Path scratch;
  private final Random random = new Random(7);

  private Run fit(Path data, String formula, String options) {
    return Run.of(scratch, ("fit --data {} --formula {} " + options).strip(), data, formula)
        .optimal();
  }

  private double[] normal(int count, double deviation) {
    return Vectors.of(count, k -> deviation * random.nextGaussian());
  }

  /** Each group has its own slope. The share of 400 draws has a deviation of 1.1 points. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "y ~ x + (x | g); --blocks 1; 400; 0.92; 0.98",
        "y ~ x | g; --blocks 1 --cluster g; 400; 0.92; 0.98",
        "y ~ x | g; --blocks 1; 30; 0; 0.8"
      })
  void intervalsCoverTheTruthIfTheyAllowForTheGroups(
      String formula, String options, int draws, double least, double most) {
    int covered = 0;
    for (int draw = 0; draw < draws; draw++) {
      double[] intercepts = normal(50, 1);
      double[] slopes = normal(50, 0.8);
      Path data =
          Csv.write(
              scratch,
              "draw.csv",
              "g,x,y",
              500,
              i -> {
                double x = random.nextGaussian();
                return List.of(
                    i % 50,
                    x,
                    intercepts[i % 50] + (2 + slopes[i % 50]) * x + random.nextGaussian());
              });
      Run run = fit(data, formula, options);
      covered +=
          run.named("inference.csv", 5).get("x") <= 2 && 2 <= run.named("inference.csv", 6).get("x")
              ? 1
              : 0;
    }

    assertThat((double) covered / draws).isBetween(least, most);
  }

  /** The labels are noise of variance 1, which two rows of a level can fit but cannot foretell. */
  @Test
  void noHeldOutRowIsInTheFitOfItsLevel() {
    Path data =
        Csv.write(
            scratch,
            "noise.csv",
            "g,h,x,y",
            3000,
            i -> List.of(i / 2, random.nextInt(500), random.nextGaussian(), random.nextGaussian()));
    Run run =
        Run.of(
                scratch,
                "fit --data {} --by g --by h --by-lambda 1e-5 --cv 3 --path-length 3 --blocks 3",
                data)
            .optimal();

    assertThat(run.result().at("/inSample/rmse").asDouble()).isLessThan(0.7);
    assertThat(run.result().at("/heldOut/rmse").asDouble()).isGreaterThan(1);
  }

  /** In a balanced design, REML gives the estimates of the analysis of variance. */
  @Test
  void nestedKeysBeyondTheExactDeterminantLoseNothing() {
    int[] sizes = {16, 4, 2, 1};
    int rows = 900 * sizes[0];
    double[] y = new double[rows];
    for (int size : sizes) {
      double[] own = normal(rows / size, 1);
      Arrays.setAll(y, i -> y[i] + own[i / size]);
    }
    Path data =
        Csv.write(
            scratch,
            "nested.csv",
            "a,b,c,y",
            rows,
            i -> List.of(i / 16, i / 4 % 4, i / 2 % 2, y[i]));
    double[] meanSquares =
        Vectors.of(
            4,
            k -> {
              int outer = k == 0 ? rows : sizes[k - 1];
              return Vectors.sum(
                      Vectors.of(
                          rows / sizes[k],
                          j ->
                              sizes[k]
                                  * Math.pow(
                                      mean(y, j, sizes[k]) - mean(y, j * sizes[k] / outer, outer),
                                      2)))
                  / (rows / sizes[k] - rows / outer);
            });
    Run run = fit(data, "y ~ 1 + (1 | a/b/c)", "--blocks 3");

    assertThat(run.out()).contains("estimated approximately by REML");
    assertThat(run.deviations())
        .containsExactly(
            Vectors.of(3, k -> Math.sqrt((meanSquares[k] - meanSquares[k + 1]) / sizes[k])),
            within(3e-3));
  }

  private static double mean(double[] y, int group, int size) {
    return Vectors.sum(Arrays.copyOfRange(y, group * size, (group + 1) * size)) / size;
  }

  /** Two levels with a far value and no effect there make a variance of 0 a local minimum. */
  @Test
  void farValuesOfASlopeDoNotHideItsVariance() {
    double[] slopes = normal(40, 2);
    Path data =
        Csv.write(
            scratch,
            "far.csv",
            "g,x,y",
            400,
            i -> {
              double x = i < 2 ? 400 : random.nextGaussian();
              return List.of(
                  i % 40, x, (i % 40 < 2 ? 0 : slopes[i % 40] * x) + random.nextGaussian());
            });

    assertThat(fit(data, "y ~ x + (x || g)", "").deviations()[1]).isCloseTo(2, within(0.6));
  }

  @Test
  void aFeatureThatSeparatesBesideRandomEffectsIsNamed() {
    double[] intercepts = normal(15, 1);
    Path data =
        Csv.write(
            scratch,
            "rare.csv",
            "g,x,rare,y",
            600,
            i -> {
              double x = random.nextGaussian();
              return List.of(
                  i % 15,
                  x,
                  i % 61 == 0 ? 1 : 0,
                  i % 61 == 0 || x + intercepts[i % 15] > 2 * random.nextGaussian() ? 1 : 0);
            });
    Run run = Run.of(scratch, "fit --data {} --formula y~x+rare+(1|g) --loss logistic", data);

    assertThat(run.result().get("status").asText()).isEqualTo("unbounded");
    assertThat(run.err()).contains("separated", "'rare'");
  }

  /** Two markets share only rows with a count of 0, all in one direction. */
  @Test
  void rowsThatTwoKeysSeparateChangeNoCoefficient() {
    List<List<?>> rows = new ArrayList<>();
    for (int i = 0; i < 400; i++) {
      double x = random.nextGaussian();
      rows.add(
          List.of(
              i % 20, i % 2 * 10 + random.nextInt(4), x, Csv.poisson(random, Math.exp(1 + x / 2))));
    }
    String formula = "y ~ x | worker + firm";
    Run apart =
        fit(
            Csv.write(scratch, "apart.csv", "worker,firm,x,y", 400, rows::get),
            formula,
            "--loss poisson");
    IntStream.range(0, 5).forEach(k -> rows.add(List.of(2 * k, 10 + k % 4, k - 2.0, 0)));
    Run joined =
        fit(
            Csv.write(scratch, "joined.csv", "worker,firm,x,y", 405, rows::get),
            formula,
            "--loss poisson");

    assertThat(joined.err()).contains("levels of several keys together");
    assertThat(joined.coefficients()).containsExactly(apart.coefficients(), within(1e-5));
  }

  /** Each worker links two neighbours on a ring of firms. */
  @Test
  void weaklyConnectedKeysTakeFewRounds() {
    double[] firms = normal(4000, 1);
    Path data =
        Csv.write(
            scratch,
            "ring.csv",
            "worker,firm,x,y",
            36_000,
            i -> {
              int firm = (i / 3 + i % 3 / 2) % firms.length;
              double x = random.nextGaussian() + firms[firm];
              return List.of(i / 3, firm, x, 2 * x + firms[firm] + i / 3 % 7);
            });
    Run run = fit(data, "y ~ x | worker + firm", "--cluster firm --blocks 3");

    assertThat(run.coefficients()[0]).isCloseTo(2, within(1e-6));
    assertThat(run.result().get("rounds").asInt()).isLessThan(30);
  }
}
