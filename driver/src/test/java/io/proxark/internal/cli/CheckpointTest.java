package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.engine.StateLostException;
import io.proxark.internal.io.CheckpointFolder;
import io.proxark.internal.io.Storage;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Checkpoints;
import io.proxark.internal.loop.Iteration;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.round.BlockFiles;
import io.proxark.testing.References;
import io.proxark.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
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
  void stateThatIsLostDuringACheckpointRestartsTheMethod() {
    List<String> events = new ArrayList<>();
    Iteration<Integer> halving =
        new Iteration<>() {
          private int steps;

          @Override
          public Candidate<Integer> advance(int asked) {
            return new Candidate<>(++steps, new Certificate(1, Math.pow(0.01, steps), 0, 0));
          }

          @Override
          public boolean solutionsLast() {
            return false;
          }

          @Override
          public int defaultLimit() {
            return 10;
          }

          @Override
          public void restart() {
            steps = 0;
          }

          @Override
          public void save(Map<String, double[]> state, BlockFiles files) {
            if (events.isEmpty()) {
              throw new StateLostException();
            }
          }

          @Override
          public void resume(Map<String, double[]> state, BlockFiles files) {}
        };
    Checkpoints checkpoints =
        new Checkpoints(
            new CheckpointFolder(Storage.fromEnvironment(), scratch.toString(), Map.of()),
            Duration.ZERO,
            events::add);

    assertThat(
            new Loop(Options.defaults().withWarnings(events::add), new Meter(), false, checkpoints)
                .run(halving)
                .status())
        .isEqualTo(Status.OPTIMAL);
    assertThat(events).singleElement().asString().contains("restarts");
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

  /** Each sample was cut short in the middle of its last fit. */
  @ParameterizedTest
  @CsvSource({
    "checkpoint-2-path, --loss logistic --path --path-length 2 --method gr-ppa --split rows, of fit"
        + " 2",
    "checkpoint-1-path,      --loss logistic --path --path-length 3,                              "
        + " of fit 3",
    "checkpoint-1-hinge,     --loss hinge --lambda 0.01 --fused 0.01,                             "
        + " after iteration 8",
    "checkpoint-1-consensus, --loss logistic --lambda 0.01 --method parallel-ppa --split rows,    "
        + " after iteration 8",
    "checkpoint-1-sharing,   --loss logistic --lambda 0.01 --method parallel-ppa --split columns, "
        + " after iteration 8"
  })
  void aStoredFitResumes(String sample, String options, String note) throws IOException {
    org.apache.commons.io.FileUtils.copyDirectory(
        Path.of("driver/src/test/resources/formats", sample).toFile(),
        scratch.resolve("saved").toFile());
    String command = "fit --data datasets/heart_scale.libsvm --blocks 2 " + options;
    Run resumed = run(command);
    Run whole = Run.of(scratch, command);
    assertThat(resumed.err()).contains("resuming from", note).doesNotContain("passed over");
    assertThat(resumed.objective()).isCloseTo(whole.objective(), withinPercentage(2e-4));
    assertThat(resumed.column("history.csv", 3)[0])
        .isCloseTo(whole.objective(), withinPercentage(5));
  }

  @Test
  void aLostSolutionOfAPathIsFittedAgain() throws IOException {
    String command = "fit --data datasets/wdbc.csv --loss logistic --path --path-length 6";
    Run first = run(command).optimal();
    Files.delete(scratch.resolve("saved/finished/fit-2.bin"));
    Run again = run(command).optimal();
    assertThat(again.err()).contains("fit 3 and those after it are done again");
    assertThat(again.column("path.csv", 2))
        .containsExactly(first.column("path.csv", 2), within(1e-6));
  }

  @Test
  void aLinearProgramOfFormatOneGoesOnWithItsOwnMethod() throws IOException {
    org.apache.commons.io.FileUtils.copyDirectory(
        Path.of("driver/src/test/resources/formats/checkpoint-1-lp").toFile(),
        scratch.resolve("saved").toFile());
    String command = "lp datasets/examples/transport.mps";
    Run resumed = run(command);
    Run fresh = Run.of(scratch, command);
    assertThat(resumed.err()).contains("after iteration 20");
    assertThat(resumed.out()).contains("iterations of cppa");
    assertThat(fresh.out()).contains("iterations of interior-ppa");
    assertThat(resumed.objective()).isCloseTo(fresh.objective(), within(1e-3));
  }

  @Test
  void interiorStepsGoOnFromTheirPoint() {
    String command = "lp datasets/examples/transport.mps";
    run(command + " --max-iter 2");
    Run resumed = run(command).optimal();

    assertThat(resumed.err()).contains("after iteration 2");
    assertThat(resumed.lines("primal.csv")).isEqualTo(Run.of(scratch, command).lines("primal.csv"));
  }

  @Test
  void aLatentGraphGoesOnWithTheMethodThatSavedIt() throws IOException {
    String command = "graph --data datasets/diabetes.csv --lambda 0.5 --trace-penalty 2";
    double best = Run.of(scratch, command).optimal().objective();
    assertThat(run(command + " --max-iter 1").out()).contains("of newton-alm");
    Run second = run(command + " --max-iter 2");
    assertThat(second.err()).contains("after iteration 1");
    assertThat(second.lines("sparse.csv"))
        .isEqualTo(Run.of(scratch, command + " --max-iter 2").lines("sparse.csv"));

    org.apache.commons.io.FileUtils.deleteDirectory(scratch.resolve("saved").toFile());
    org.apache.commons.io.FileUtils.copyDirectory(
        Path.of("driver/src/test/resources/formats/checkpoint-1-graph").toFile(),
        scratch.resolve("saved").toFile());
    Run resumed = run(command).optimal();
    assertThat(resumed.err()).contains("after iteration 5");
    assertThat(resumed.out()).contains("iterations of parallel-ppa");
    assertThat(resumed.objective()).isCloseTo(best, within(2e-5));
  }

  @Test
  void aPlainGraphGoesOnWithTheMethodThatSavedIt() throws IOException {
    String command = "graph --data datasets/diabetes.csv --lambda 0.5 --blocks 2";
    double best = Run.of(scratch, command).optimal().objective();
    assertThat(run(command + " --max-iter 1").out()).contains("of row-ascent");
    Run second = run(command + " --max-iter 2");
    assertThat(second.err()).contains("after iteration 1");
    assertThat(second.lines("sparse.csv"))
        .isEqualTo(Run.of(scratch, command + " --max-iter 2").lines("sparse.csv"));

    for (String method : List.of("relaxed-admm", "row-ascent")) {
      org.apache.commons.io.FileUtils.deleteDirectory(scratch.resolve("saved").toFile());
      org.apache.commons.io.FileUtils.copyDirectory(
          Path.of("driver/src/test/resources/formats/checkpoint-2-" + method).toFile(),
          scratch.resolve("saved").toFile());
      Run resumed = run(command).optimal();
      assertThat(resumed.err()).contains("after iteration 2");
      assertThat(resumed.out()).contains("iterations of " + method);
      assertThat(resumed.objective()).isCloseTo(best, within(2e-5));
    }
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
