package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxark.internal.io.OutputFolder;
import io.proxark.internal.io.Storage;
import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.References;
import io.proxark.testing.Run;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FitTest {
  private static final String DIABETES = "fit --data datasets/diabetes.csv --label target ";

  @TempDir Path scratch;

  static Stream<References.Case> optima() {
    return References.of("optima.json");
  }

  @ParameterizedTest
  @MethodSource("optima")
  void reachesTheReferenceOptimumOnEitherEngineAndSplit(References.Case reference) {
    Run local = Run.of(scratch, reference.args("--blocks", "3"));
    Run spark = Run.of(scratch, reference.args("--blocks", "3", "--engine", "spark"));
    for (Run run : List.of(local, spark, Run.of(scratch, reference.args("--split", "columns")))) {
      assertThat(run.objective())
          .isCloseTo(reference.json().get("objective").asDouble(), withinPercentage(1e-4));
    }
    assertThat(spark.result().get("engine").asText()).isEqualTo("spark");
    // Beside constraints the method depends on the time of a round, which a busy machine changes.
    String method = spark.result().get("method").asText();
    Run same =
        method.equals(local.result().get("method").asText())
            ? local
            : Run.of(scratch, reference.args("--blocks", "3", "--method", method));
    assertThat(spark.lines("coefficients.csv")).isEqualTo(same.lines("coefficients.csv"));
  }

  @ParameterizedTest
  @CsvSource({
    "parallel-ppa,rows", "parallel-ppa,columns", "gr-ppa,rows", "gr-ppa,columns",
        "relaxed-admm,rows",
    "hty,auto", "admm,auto", "generalized-ppa,rows", "cppa,auto", "pjalm,columns"
  })
  void thePapersMethodsFitToo(String method, String split) {
    String options = " --blocks 4 --method " + method + " --split " + split;
    Run local = Run.of(scratch, DIABETES + "--lambda 1" + options);
    assertThat(local.objective()).isCloseTo(1533.7687169625892, withinPercentage(1e-4));
    assertThat(Run.of(scratch, DIABETES + "--lambda 1 --engine spark" + options).coefficients())
        .isEqualTo(local.coefficients());
    assertThat(
            Run.of(
                    scratch,
                    "fit --data datasets/heart_scale.libsvm --loss logistic --lambda 0.01 --lower"
                        + " -0.2 --upper 0.5"
                        + options)
                .objective())
        .isCloseTo(0.41770991997102364, withinPercentage(1e-4));
  }

  @Test
  void thePapersMethodsTakeTheOtherLossesWhereTheyFit() {
    String ppa = " --method parallel-ppa --blocks 3";
    assertThat(
            Run.of(
                    scratch,
                    "fit --data datasets/heart_scale.libsvm --loss hinge --lambda 0.01 --l1-ratio 0"
                        + ppa)
                .objective())
        .isCloseTo(0.34086082647174587, withinPercentage(1e-4));
    assertThat(
            Run.of(scratch, "fit --data datasets/wine.csv --loss multinomial --lambda 0.01" + ppa)
                .objective())
        .isCloseTo(0.16658447933976217, withinPercentage(1e-4));
    assertThat(
            Run.of(
                    scratch,
                    DIABETES + "--loss poisson --offset s5 --lambda 1 --split columns" + ppa)
                .objective())
        .isCloseTo(-620.3379478940078, withinPercentage(1e-4));
    assertThat(Run.of(scratch, DIABETES + "--lambda 1 --plain").objective())
        .isCloseTo(1533.7687169625892, withinPercentage(1e-4));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "--lambda -1; --lambda must be 0 or more",
        "--lambda x; --lambda",
        "--lambda 1 --path; does not go with --path",
        "--lambda 1 --l1-ratio 2; --l1-ratio",
        "--lambda 1 --lower 1 --upper 0; --lower 1",
        "--lambda 1 --loss cubic; choose from squared",
        "--lambda 1 --quantile 0.3; has no meaning with the squared loss",
        "--lambda 1 --loss logistic; Use the multinomial loss",
        "--lambda 1 --loss multinomial --label sex --offset age; an offset has no meaning",
        "--lambda 1 --label targte; 'target'",
        "--lambda 1 --blocks 0; --blocks",
        "--lambda 1 --engine gpu; choose from auto",
        "--lambda 1 --time-limit soon; --time-limit",
        "--lambda 1 --method relaxed-admm --split columns --blocks 3; Use parallel-ppa",
        "--lambda 1 --method gr-ppa --fused 1 --split columns; Split by rows",
        "--lambda 1 --method gr-ppa --loss quantile --split rows; Split by columns",
        "--cv 1000; each of the 442 rows",
        "--lamda 1; --lambda"
      })
  void badOptionsAreRefusedByName(String options, String message) {
    Run.of(scratch, DIABETES + options).refused(message);
  }

  private Run fit(String table, String options) {
    return Run.of(
        scratch, "fit --data {} --label y " + options, Run.write(scratch, "data.csv", table));
  }

  @Test
  void degenerateDataHasPlainAnswers() {
    Run constantResponse = fit("a,b,y\n1,5,2\n2,3,2\n4,4,2\n", "--lambda 0.1");
    assertThat(constantResponse.coefficients()).containsExactly(0, 0);
    assertThat(constantResponse.result().get("intercept").asDouble()).isEqualTo(2);
    String constantColumn = "c,y\n2,1\n2,2\n2,6\n";
    assertThat(fit(constantColumn, "--lambda 0.1").coefficients()).containsExactly(0);
    assertThat(fit(constantColumn, "--lambda 0.1 --no-intercept").coefficients())
        .containsExactly(new double[] {1.5}, within(1e-9));
    assertThat(fit("y\n1\n2\n6\n", "--lambda 1").optimal().result().get("intercept").asDouble())
        .isCloseTo(3, within(1e-12));
    assertThat(fit(constantColumn, "--cv 3").optimal().result().get("intercept").asDouble())
        .isCloseTo(3, within(1e-12));
    fit("a,y\n1,no\n2,no\n", "--lambda 1 --loss logistic").refused("class 'no'");
    fit("a,w,y\n1,-1,2\n2,1,3\n", "--lambda 1 --weight w").refused("line 2", "negative");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--blocks 9",
        "--blocks 9 --split columns --method parallel-ppa",
        "--blocks 9 --method relaxed-admm --engine spark",
        "--blocks 9 --split columns --engine spark"
      })
  void moreBlocksThanRowsOrColumnsWork(String options) {
    String table = "a,b,y\n1,5,2\n2,3,3\n4,4,7\n0,1,1\n";
    assertThat(fit(table, "--lambda 0.1 " + options).objective())
        .isCloseTo(fit(table, "--lambda 0.1 --blocks 1").objective(), withinPercentage(1e-4));
  }

  @ParameterizedTest
  @ValueSource(strings = {"csv", "libsvm"})
  void shiftingOrScalingAColumnChangesOnlyItsOwnPart(String format) {
    List<double[]> fits = new ArrayList<>();
    for (double[] change : new double[][] {{0, 1}, {0x1p30, 0x1p-60}}) {
      Random random = new Random(3);
      StringBuilder text = new StringBuilder(format.equals("csv") ? "a,b,c,label\n" : "");
      for (int i = 0; i < 200; i++) {
        double a = random.nextInt(64) / 16.0;
        double b = random.nextGaussian();
        double c = i % 9 == 0 ? 1 : 0;
        double y = a - 2 * b + c + random.nextGaussian();
        text.append(
                format.equals("csv")
                    ? (a + change[0]) + "," + b * change[1] + "," + c + "," + y
                    : y + " 1:" + (a + change[0]) + " 2:" + b * change[1] + (c > 0 ? " 90:1" : ""))
            .append('\n');
      }
      double[] beta =
          Run.of(
                  scratch,
                  "fit --lambda 0.05 --data {}",
                  Run.write(scratch, "data." + format, text.toString()))
              .coefficients();
      fits.add(new double[] {beta[0], beta[1] * change[1], beta[beta.length - 1]});
    }
    assertThat(fits.get(1)).containsExactly(fits.get(0), within(1e-9));
  }

  @Test
  void separableClassesHaveNoOptimumWithoutAPenalty() {
    String table = "a,y\n1,0\n2,0\n3,1\n5,1\n";
    Run run = fit(table, "--lambda 0 --loss logistic");
    assertThat(run.status()).isEqualTo(3);
    assertThat(run.out()).contains("no finite optimum");
    fit(table, "--lambda 0 --loss logistic --upper 2").optimal();
    assertThat(fit(table, "--lambda 0 --loss hinge").objective()).isCloseTo(0, within(1e-12));
  }

  @Test
  void aLimitReportsTheAccuracyThatWasReached() {
    Run run =
        Run.of(
            scratch,
            "fit --data datasets/ionosphere.csv --loss hinge --lambda 0.001 --l1-ratio 0 --max-iter"
                + " 8");
    JsonNode result = run.result();
    assertThat(run.status()).isEqualTo(3);
    assertThat(result.get("status").asText()).isEqualTo("iteration-limit");
    double objective = result.get("objective").asDouble();
    assertThat(objective - 0.16348933512815828)
        .isBetween(1e-6, result.get("gap").asDouble() * objective);
  }

  @Test
  void aTinyLambdaOnWideDataIsCertifiedOrSaysThatItIsNot() {
    Random random = new Random(1);
    String table =
        IntStream.range(0, 80).mapToObj(j -> "x" + j + ",").collect(Collectors.joining())
            + "y\n"
            + IntStream.range(0, 15)
                .mapToObj(
                    i ->
                        random
                                .doubles(81)
                                .mapToObj(Double::toString)
                                .collect(Collectors.joining(","))
                            + "\n")
                .collect(Collectors.joining());
    // As λ falls, the objective over λ tends to the least L1 norm of an exact fit.
    assertThat(fit(table, "--lambda 1e-8").objective() / 1e-8)
        .isCloseTo(fit(table, "--lambda 1e-6").objective() / 1e-6, withinPercentage(0.01));
    assertThat(
            fit(table, "--lambda 1e-8 --tol 1e-15 --max-iter 30").result().get("status").asText())
        .isEqualTo("iteration-limit");
  }

  @Test
  void constraintsThatCannotBeMetAreInfeasible() {
    Path constraints = Run.write(scratch, "constraints.csv", "bmi,bp,lower,upper\n1,1,3,\n");
    Run run = Run.of(scratch, DIABETES + "--lambda 1 --upper 1 --constraints {}", constraints);
    assertThat(run.result().get("status").asText()).isEqualTo("infeasible");
    assertThat(run.status()).isEqualTo(3);
    Run.of(scratch, DIABETES + "--lambda 1 --upper 1.5 --constraints {}", constraints).optimal();
    Run.of(
            scratch,
            DIABETES + "--lambda 1 --groups {}",
            Run.write(scratch, "groups.csv", "feature,group\nbmi,a\nbmx,a\n"))
        .refused("groups.csv, line 3", "'bmi'");
  }

  @Test
  void groupsEnterTogetherAndAFactorOfZeroFreesAFeature() {
    Path groups = Run.write(scratch, "groups.csv", "feature,group\ns1,blood\ns2,blood\ns5,blood\n");
    double[] beta =
        Run.of(
                scratch,
                DIABETES + "--lambda 15 --groups {} --penalty-factors {}",
                groups,
                Run.write(scratch, "factors.csv", "age,0\n"))
            .coefficients();
    assertThat(Vectors.support(beta)).contains(0, 4, 5, 8).doesNotContain(1);
  }

  @Test
  void overwritingRemovesOnlyWhatWasWritten() {
    Path out = scratch.resolve("out");
    Run.of(scratch, DIABETES + "--path --path-length 3 --out {}", out).optimal();
    Run.write(out, "notes.txt", "mine");
    assertThat(Run.of(scratch, DIABETES + "--lambda 1 --out {}", out).err())
        .contains("--overwrite");
    assertThat(
            Run.of(scratch, DIABETES + "--lambda 1 --label nothing --overwrite --out {}", out)
                .status())
        .isEqualTo(2);
    assertThat(out.resolve("path.csv")).exists();
    Run.of(scratch, DIABETES + "--lambda 1 --overwrite --out {}", out).optimal();
    assertThat(out.toFile().list())
        .containsExactlyInAnyOrder(
            "report.html",
            "result.json",
            "history.csv",
            "coefficients.csv",
            "intercept.csv",
            "model.json",
            "summary.txt",
            "notes.txt");
    assertThat(scratch.toFile().list()).containsExactly("out");
  }

  @Test
  void aFailedWriteLeavesTheEarlierResults() {
    Path out = scratch.resolve("out");
    List<String> before =
        Run.of(scratch, DIABETES + "--lambda 1 --out {}", out).lines("coefficients.csv");
    try (OutputFolder folder = new OutputFolder(Storage.fromEnvironment(), out.toString(), true)) {
      folder.text("coefficients.csv", writer -> writer.write("half"));
      assertThatThrownBy(
              () ->
                  folder.text(
                      "history.csv",
                      writer -> {
                        throw new IOException("No space left on device");
                      }))
          .hasMessageContaining("No space left");
    }
    assertThat(new Run(0, "", "", out).lines("coefficients.csv")).isEqualTo(before);
    assertThat(out.toFile().list()).hasSize(7);
  }
}
