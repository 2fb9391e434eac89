package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.data.ExamplesBuilder;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.fit.CrossValidation;
import io.proxark.internal.fit.RegularizationPath;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loss.Squared;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.route.Split;
import io.proxark.testing.Run;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a path or a cross-validation says of itself, and what it may take. */
public class PathLimitsTest {
  private static final String WDBC =
      "fit --data datasets/wdbc.csv --loss logistic --path-length 8 ";

  @TempDir Path scratch;

  private static String status(Run run) {
    return run.result().get("status").asText();
  }

  @Test
  void iterationsCountEverySolve() {
    Run path = Run.of(scratch, WDBC + "--path").optimal();
    int total = path.result().get("iterations").asInt();
    assertThat((double) total).isGreaterThan(Vectors.sum(path.column("path.csv", 4)));
    assertThat(Run.of(scratch, WDBC + "--cv 3").result().get("iterations").asInt())
        .isGreaterThan(3 * total);
  }

  /** Each fit of this path is optimal after one step, so none of them meets the limit by itself. */
  @ParameterizedTest
  @ValueSource(strings = {"--path", "--cv 3"})
  void theTimeLimitHoldsBetweenFits(String selection) {
    Run run = Run.of(scratch, "fit --data datasets/diabetes.csv --time-limit 0 " + selection);
    assertThat(status(run)).isEqualTo("time-limit");
    assertThat(run.lines("path.csv")).hasSize(2);
  }

  @Test
  void theSolveForTheLargestLambdaCountsAndObeysLimits() {
    String command = "fit --data datasets/engel.csv --loss quantile --path --path-length 1 ";
    Run cut = Run.of(scratch, command + "--time-limit 0");
    assertThat(status(cut)).isEqualTo("time-limit");
    assertThat(cut.result().get("iterations").asInt()).isOne();
    // The one fit of this path is the empty model again, and a free feature makes it unbounded.
    Path factors = Run.write(scratch, "factors.csv", "feature,factor\nx,0\n");
    Path data = Run.write(scratch, "data.csv", "x,z,y\n-2,1,0\n-1,3,0\n1,2,1\n2,5,1\n");
    assertThat(
            status(
                Run.of(
                    scratch,
                    "fit --loss logistic --path --data {} --penalty-factors {}",
                    data,
                    factors)))
        .isEqualTo("unbounded");
    assertThat(status(Run.of(scratch, command + "--max-iter 2"))).isEqualTo("iteration-limit");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gamma", "tweedie --power 1.3", "negative-binomial --theta 5"})
  void theNewLossesCrossValidateAndPredict(String loss) {
    Run fit =
        Run.of(scratch, "fit --data datasets/diabetes.csv --path-length 10 --cv 3 --loss " + loss)
            .optimal();
    assertThat(fit.column("path.csv", 5)).startsWith(0).endsWith(10);
    Run predicted =
        Run.of(scratch, "predict --data datasets/diabetes.csv --model {}", fit.folder()).optimal();
    assertThat(predicted.result().get("metrics").get("r2").asDouble()).isBetween(0.45, 0.55);
  }

  /** A cross-validated ridge path, whose 60 dense models take 96 MB. */
  public static void main(String[] args) {
    ExamplesBuilder rows = new ExamplesBuilder();
    for (int i = 0; i < 8; i++) {
      int first = i;
      rows.features()
          .addSparse(
              IntStream.range(0, 25_000).map(j -> 8 * j + first).toArray(),
              Vectors.filled(25_000, 1),
              25_000);
      rows.add(i * i, 1, 0);
    }
    LocalPlatform platform = new LocalPlatform();
    Fitter fitter =
        new Fitter(
            new TrainingData(
                platform.of(List.of(rows.build(200_000))),
                "data",
                summary -> new Features(0, 200_000, null)),
            ModelSpec.elasticNet(new Squared(), 0),
            Split.ROWS,
            OptionalInt.empty(),
            new Loop(Options.defaults().withTolerance(1e-2), platform.meter(), false));
    RegularizationPath path = RegularizationPath.fit(fitter, 60, OptionalDouble.empty());
    assertThat(
            CrossValidation.of(
                    fitter,
                    path.lambdas(),
                    CrossValidation.folds(fitter.rows(), fitter.design().response(), 2, 0))
                .status())
        .isEqualTo(Status.OPTIMAL);
    assertThat(IntStream.range(0, 60).mapToLong(k -> path.model(k).nonzeros()))
        .containsOnly(200_000L);
  }

  @Test
  void aWideRidgePathFitsTheHeapOfOneFit() throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin/java").toString();
    List<String> command =
        List.of(
            java,
            "-Xmx150m",
            "-XX:+UseSerialGC",
            "-cp",
            System.getProperty("java.class.path"),
            getClass().getName());
    Path log = scratch.resolve("log");
    int status =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start()
            .waitFor();
    assertThat(status).as(Files.readString(log)).isZero();
  }
}
