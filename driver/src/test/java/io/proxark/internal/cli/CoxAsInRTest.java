package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.Csv;
import io.proxark.testing.Run;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Cox fits on data that is awkward in the ways that coxph allows for. */
class CoxAsInRTest {
  private static final int ROWS = 2600;
  private static final String FIT =
      "fit --loss cox --label time --event event --features a,b --tol 1e-10 --data {} ";

  @TempDir Path scratch;
  private final Random random = new Random(9);
  private final double[] a = Vectors.of(ROWS, i -> random.nextGaussian());
  private final double[] b = Vectors.of(ROWS, i -> random.nextInt(2));
  private final double[] times =
      Vectors.of(ROWS, i -> Math.ceil(300 * random.nextExponential() / Math.exp(a[i] - b[i])) / 10);
  private final double[] events = Vectors.of(ROWS, i -> random.nextInt(4) == 0 ? 0 : 1);
  private final double[] weights = Vectors.of(ROWS, i -> 0.2 + random.nextDouble());

  private static int site(int row) {
    return row % 10 == 0 ? 1 : 0;
  }

  private Path table(
      String name, IntToDoubleFunction first, IntToDoubleFunction time, int censored) {
    return Csv.write(
        scratch,
        name,
        "a,b,site,pair,w,event,time",
        ROWS,
        i ->
            List.of(
                first.applyAsDouble(i),
                b[i],
                "s" + site(i),
                i / 2,
                weights[i],
                censored + events[i],
                time.applyAsDouble(i)));
  }

  private Path clean() {
    return table("clean.csv", i -> a[i], i -> times[i], 0);
  }

  private void assertSameFit(Path data, String options) {
    Run run = Run.of(scratch, FIT + "--standard-errors " + options, data);
    Run plain = Run.of(scratch, FIT + "--standard-errors " + options, clean());

    assertThat(run.coefficients()).containsExactly(plain.coefficients(), within(1e-6));
    assertThat(run.column("inference.csv", 2))
        .containsExactly(plain.column("inference.csv", 2), within(1e-7));
    assertThat(run.predictions(data)).containsExactly(plain.predictions(clean()), within(1e-4));
    assertThat(baseline(run)).containsExactly(baseline(plain), within(1e-4));
  }

  private static double[] baseline(Run run) {
    return Csv.parts(run.folder().resolve("baseline")).stream()
        .mapToDouble(cells -> Double.parseDouble(cells[2]))
        .toArray();
  }

  @Test
  void aCalendarYearChangesNothing() {
    assertSameFit(table("years.csv", i -> 2020 + a[i], i -> times[i], 0), "--blocks 2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--blocks 1", "--blocks 5", "--engine spark --blocks 3"})
  void aShiftWithinAStratumChangesNothing(String engine) {
    assertSameFit(
        table("shifted.csv", i -> 2000 * site(i) + a[i], i -> times[i], 0),
        "--strata site " + engine);
  }

  @Test
  void aFeatureThatIsTheStratumHasNoEffectAndNoStandardError() {
    Run run =
        Run.of(
                scratch,
                "fit --loss cox --label time --event event --strata site --features site --robust"
                    + " --data {}",
                Run.write(scratch, "sites.csv", "site,event,time\nn,1,1\nn,1,2\ns,1,1\ns,1,2\n"))
            .optimal();
    assertThat(run.coefficients()).containsExactly(new double[2], within(1e-9));
    assertThat(run.err()).contains("collinear features are held at 0", "site=s");
    assertThat(run.lines("inference.csv")).hasSize(1);
  }

  @Test
  void timesMadeBySubtractionAreStillTied() {
    assertSameFit(
        table("ages.csv", i -> a[i], i -> (1950.1 + i % 97 + times[i]) - (1950.1 + i % 97), 0),
        "--blocks 6");
  }

  @Test
  void eventsMayBeCodedOneAndTwo() {
    assertSameFit(table("coded.csv", i -> a[i], i -> times[i], 1), "--blocks 3");
    Run.of(
            scratch,
            FIT + "--lambda 0",
            Run.write(scratch, "three.csv", "a,b,event,time\n1,0,0,1\n2,1,1,2\n3,0,2,3\n"))
        .refused("coded both 0 and 2");
  }

  @Test
  void predictionsDoWithoutTheStrata() {
    Run run = Run.of(scratch, FIT + "--lambda 0 --strata site", clean());
    Run predicted =
        run.predict(
            Csv.write(
                scratch,
                "new.csv",
                "a,b",
                1,
                i -> List.of(Vectors.sum(a) / ROWS, Vectors.sum(b) / ROWS)),
            "");

    assertThat(predicted.column("predictions.csv", 0))
        .containsExactly(new double[] {1}, within(1e-9));
    assertThat(predicted.err()).contains("lacks the strata 'site'");
  }

  /**
   * The wild row has the first event, so it moves no coefficient. Its risk is beyond any double.
   */
  @ParameterizedTest
  @ValueSource(strings = {"--blocks 1", "--blocks 4", "--engine spark --blocks 3"})
  void theConcordanceIsExactBesideAWildRow(String engine) {
    a[0] = 1e5;
    times[0] = 0.01;
    events[0] = 1;
    Run run = Run.of(scratch, FIT + "--lambda 0 --weight w --strata site " + engine, clean());
    double[] beta = run.coefficients();

    double[] pairs = new double[2];
    for (int i = 0; i < ROWS; i++) {
      for (int j = 0; j < ROWS; j++) {
        if (events[i] == 1
            && site(i) == site(j)
            && (times[j] > times[i] || (times[j] == times[i] && events[j] == 0))) {
          pairs[0] +=
              beta[0] * (a[i] - a[j]) + beta[1] * (b[i] - b[j]) > 0 ? weights[i] * weights[j] : 0;
          pairs[1] += weights[i] * weights[j];
        }
      }
    }
    assertThat(beta).containsExactly(new double[] {1, -1}, within(0.1));
    assertThat(run.result().findValue("concordance").asDouble())
        .isCloseTo(pairs[0] / pairs[1], within(1e-10));
  }

  /** A row's score is summed here over the times, and the Hessian is differenced from those. */
  private double[][] scores(double[] beta) {
    double[] risks = Vectors.of(ROWS, i -> weights[i] * Math.exp(beta[0] * a[i] + beta[1] * b[i]));
    double[][] x = {a, b};
    double[][] scores = new double[2][ROWS];
    Map<List<Double>, List<Integer>> ties =
        IntStream.range(0, ROWS)
            .filter(i -> events[i] == 1)
            .boxed()
            .collect(Collectors.groupingBy(i -> List.of((double) site(i), times[i])));
    for (List<Integer> tied : ties.values()) {
      int first = tied.get(0);
      double each = tied.stream().mapToDouble(i -> weights[i]).average().orElseThrow();
      for (int k = 0; k < tied.size(); k++) {
        double left = 1 - (double) k / tied.size();
        double[] shares =
            Vectors.of(ROWS, i -> site(i) != site(first) || times[i] < times[first] ? 0 : risks[i]);
        tied.forEach(i -> shares[i] *= left);
        double all = Vectors.sum(shares);
        for (int c = 0; c < 2; c++) {
          double mean = Vectors.dot(shares, x[c]) / all;
          for (int i = 0; i < ROWS; i++) {
            scores[c][i] += each * shares[i] / all * (x[c][i] - mean);
          }
          for (int i : tied) {
            scores[c][i] -= weights[i] * (x[c][i] - mean) / tied.size();
          }
        }
      }
    }
    return scores;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--standard-errors --blocks 1",
        "--robust --blocks 5",
        "--cluster pair --engine spark --blocks 2"
      })
  void fractionalWeightsGetRobustErrors(String options) {
    Run run = Run.of(scratch, FIT + "--weight w --strata site " + options, clean());
    double[] beta = run.coefficients();

    double[][] scores = scores(beta);
    double[][] hessian = new double[2][];
    for (int c = 0; c < 2; c++) {
      double[][] moved = scores(Vectors.plus(beta, new double[] {1e-6 * (1 - c), 1e-6 * c}));
      hessian[c] = Vectors.of(2, d -> (Vectors.sum(moved[d]) - Vectors.sum(scores[d])) / 1e-6);
    }
    double determinant = hessian[0][0] * hessian[1][1] - hessian[0][1] * hessian[1][0];
    int size = options.contains("cluster") ? 2 : 1;
    double[] errors =
        Vectors.of(
            2,
            c -> {
              double[] pulls =
                  Vectors.plus(
                      Vectors.times(hessian[1 - c][1 - c], scores[c]),
                      -hessian[0][1],
                      scores[1 - c]);
              return Vectors.norm(
                      Vectors.of(
                          ROWS / size,
                          g -> Vectors.sum(Arrays.copyOfRange(pulls, size * g, size * (g + 1)))))
                  / determinant;
            });
    assertThat(run.column("inference.csv", 2)).containsExactly(errors, within(1e-7));
  }

  @ParameterizedTest
  @ValueSource(strings = {"1e-3", "1e-6"})
  void tinyStrataThatAreAllSeparatedHaveNoOptimum(String tolerance) {
    Path data =
        Csv.write(
            scratch,
            "pairs.csv",
            "a,b,pair,w,event,time",
            24,
            i -> List.of(a[i], b[i], i / 2, 1 + i % 3, 1, 10 - a[i] + 2 * b[i]));
    Run run =
        Run.of(
            scratch, FIT + "--strata pair --weight w --standard-errors --tol " + tolerance, data);

    assertThat(run.result().get("status").asText()).isEqualTo("unbounded");
    assertThat(run.result().get("rounds").asInt()).isLessThan(300);
  }
}
