package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.testing.References;
import io.proxark.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CheckpointTest {
  private static final String PLAIN =
      "solve datasets/problems/steps.json --plain --average --param beta=0.3 ";

  @TempDir Path scratch;

  private Run run(String command) {
    return Run.of(
        scratch, command + " --checkpoint-interval 0 --checkpoint {}", scratch.resolve("saved"));
  }

  private static double[] solution(Run run) {
    return References.flat(Run.json(run.folder().resolve("solution.json")));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--method parallel-ppa",
        "--method gr-ppa --param s=2",
        "--method generalized-ppa",
        "--method parallel-ppa --engine spark"
      })
  void aResumedRunGoesOnWhereTheFirstStopped(String method) {
    String command =
        (method.contains("gr-ppa") ? PLAIN.replace("--param beta=0.3", "") : PLAIN) + method;
    assertThat(run(command + " --max-iter 6").status()).isEqualTo(3);
    Run resumed = run(command + " --max-iter 10");
    assertThat(resumed.err()).contains("after iteration 6");
    assertThat(resumed.column("history.csv", 0)).containsExactly(7, 8, 9, 10);
    assertThat(solution(resumed))
        .containsExactly(solution(Run.of(scratch, command + " --max-iter 10")), within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--loss hinge",
        "--loss hinge --split columns",
        "--loss logistic --method parallel-ppa --split rows",
        "--loss logistic --method gr-ppa --split columns"
      })
  void aResumedFitNeedsOnlyTheRemainingIterations(String options) {
    String command =
        "fit --data datasets/heart_scale.libsvm --lambda 0.01 --fused 0 --blocks 3 " + options;
    Run whole = Run.of(scratch, command);
    int iterations = whole.result().get("iterations").asInt();
    run(command + " --max-iter " + (iterations - 3));
    Run resumed = run(command + " --engine spark");
    assertThat(resumed.objective()).isCloseTo(whole.objective(), withinPercentage(2e-4));
    assertThat(resumed.column("history.csv", 0)).hasSizeLessThan(iterations / 2);
  }

  @Test
  void aPathSkipsTheFitsThatAreOver() {
    String command = "fit --data datasets/wdbc.csv --loss logistic --path-length 6 --cv 2";
    Run first = run(command).optimal();
    Run again = run(command).optimal();
    assertThat(again.err()).contains("of fit 18");
    assertThat(again.result().get("rounds").asInt())
        .isLessThan(first.result().get("rounds").asInt() / 4);
    assertThat(again.column("validation.csv", 1))
        .containsExactly(first.column("validation.csv", 1), within(1e-4));
  }

  @ParameterizedTest
  @ValueSource(strings = {"driver.bin", "block-1.bin"})
  void aTornCheckpointFallsBackToTheOneBefore(String file) throws IOException {
    run(PLAIN + "--max-iter 6");
    assertThat(scratch.resolve("saved").toFile().list())
        .containsExactlyInAnyOrder("checkpoint-4", "checkpoint-5");
    Path torn = scratch.resolve("saved/checkpoint-5/" + file);
    byte[] bytes = Files.readAllBytes(torn);
    bytes[bytes.length - 12] ^= 1;
    Files.write(torn, bytes);
    Run resumed = run(PLAIN + "--max-iter 10");
    assertThat(resumed.err()).contains("checkpoint 5", "passed over", "after iteration 5");
    assertThat(solution(resumed))
        .containsExactly(solution(Run.of(scratch, PLAIN + "--max-iter 10")), within(1e-12));
  }

  @Test
  void aCheckpointOfAnotherProblemIsRefusedByName() {
    Path data = Run.write(scratch, "data.csv", "a,y\n1,0\n2,1\n3,0\n4,1\n");
    String command = "fit --loss logistic --max-iter 1 --data " + data;
    run(command + " --lambda 0.01");
    run(command + " --lambda 0.02")
        .refused("another problem", "--lambda was 0.01, and is now 0.02");
    Run.write(scratch, "data.csv", "a,y\n1,0\n2,1\n3,0\n5,1\n");
    run(command + " --lambda 0.01").refused("another problem", "the input was");
  }

  @Test
  void aCheckpointOfFormatOneResumes() throws IOException {
    org.apache.commons.io.FileUtils.copyDirectory(
        Path.of("driver/src/test/resources/formats/checkpoint-1").toFile(),
        scratch.resolve("saved").toFile());
    String command =
        "solve driver/src/test/resources/formats/problem-1.json --plain --method parallel-ppa"
            + " --max-iter 10";
    Run resumed = run(command);
    assertThat(resumed.err()).contains("after iteration 6");
    assertThat(solution(resumed))
        .containsExactly(solution(Run.of(scratch, command)), within(1e-12));
  }
}
