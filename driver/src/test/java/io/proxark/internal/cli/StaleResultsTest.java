package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import io.proxark.internal.io.OutputFolder;
import io.proxark.internal.io.Storage;
import io.proxark.internal.text.Json;
import io.proxark.testing.Run;
import io.proxark.testing.TestSpark;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What an earlier run has left is used only for as far as it holds. */
class StaleResultsTest {
  private static final Path RELEASED = Path.of("driver/src/test/resources/formats/release-2");

  @TempDir Path scratch;

  private Run resumable(String command, Object... values) {
    return Run.of(
        scratch,
        command + " --checkpoint " + scratch.resolve("saved") + " --checkpoint-interval 0",
        values);
  }

  private Path orc(String feature) {
    Path folder = scratch.resolve("orc");
    TestSpark.get()
        .sql("select " + feature + " x, cos(id) z, id % 7 y from range(50)")
        .coalesce(1)
        .write()
        .mode("overwrite")
        .orc(folder.toString());
    return folder;
  }

  @Test
  void aCheckpointOfAChangedSourceIsRefused() {
    String fit = "fit --loss poisson --path --path-length 3 --format orc --data {}";
    resumable(fit, orc("sin(id)")).optimal();

    resumable(fit, orc("sin(2 * id)")).refused("another problem");
  }

  @Test
  void aCheckpointOfAChangedTableIsRefused() {
    String fit = "fit --loss poisson --path --path-length 3 --table {}";
    String table = "orc.`" + orc("sin(id)") + "`";
    resumable(fit, table).optimal();
    assertThat(resumable(fit, table).optimal().err()).contains("resuming");

    orc("sin(2 * id)");
    resumable(fit, table).refused("another problem", "the hash of the rows");
  }

  @Test
  void aCheckpointOfRowsThatAnOptionChangesIsRefused() {
    Path data = orc("sin(id)");
    TestSpark.get()
        .sql("select sin(3 * id) x, cos(id) z, id % 7 y from range(50)")
        .coalesce(1)
        .write()
        .mode("append")
        .option("compression", "none")
        .orc(data.toString());
    String fit =
        "fit --loss poisson --path --path-length 3 --format orc --blocks 1 --data {} --read-option"
            + " pathGlobFilter=";
    resumable(fit + "*c000.orc", data).optimal();

    resumable(fit + "*c000.*.orc", data).refused("another problem", "the hash of the rows");
  }

  @Test
  void fitsThatMetTheLimitAreFinishedUnderAHigherOne() {
    String fit = "fit --data datasets/wdbc.csv --loss logistic --path --path-length 4";
    assertThat(resumable(fit + " --max-iter 2").lines("path.csv"))
        .anyMatch(line -> line.contains("iteration-limit"));

    assertThat(resumable(fit + " --max-iter 1000").optimal().column("path.csv", 2))
        .containsExactly(Run.of(scratch, fit).column("path.csv", 2), within(1e-6));
  }

  /** The second run recalls every fit of every fold, but for the end of the last. */
  @Test
  void theFitsBehindHeldOutScoresCountInTheStatus() {
    String fit =
        "fit --data datasets/wdbc.csv --loss logistic --cv 3 --path-length 3 --path-ratio 0.01"
            + " --tol 1e-9";
    resumable(fit).optimal();
    Run limited = resumable(fit + " --max-iter 1");

    assertThat(limited.lines("path.csv")).noneMatch(line -> line.contains("iteration-limit"));
    assertThat(limited.result().get("status").asText()).isEqualTo("iteration-limit");
  }

  @Test
  void aResultThatArrivesMeanwhileIsKeptAndSoIsOurs() {
    String out = scratch.resolve("out").toString();
    String message;
    try (OutputFolder slow = new OutputFolder(Storage.fromEnvironment(), out, false)) {
      slow.text("model.json", text -> text.write("slow"));
      Run quick =
          Run.of(scratch, "fit --data datasets/diabetes.csv --lambda 1 --out " + out).optimal();
      List<String> model = quick.lines("model.json");

      message = catchThrowable(() -> slow.commit(Json.object())).getMessage();
      assertThat(message).contains("another result has arrived");
      assertThat(quick.predictions(Path.of("datasets/diabetes.csv"))).hasSize(442);
      assertThat(quick.lines("model.json")).isEqualTo(model);
    }
    assertThat(Path.of(message.substring(message.lastIndexOf("file:") + 5), "model.json"))
        .hasContent("slow");
  }

  @ParameterizedTest
  @CsvSource({
    "cox, 0.4470260755178829, 3.149747059363652",
    "levels, 6.182912303851479, 11.635556538366933"
  })
  void aModelOfFormatTwoPredictsWhatItDid(String model, double first, double second) {
    Run run =
        Run.of(
            scratch,
            "predict --model {} --data {}",
            RELEASED.resolve(model),
            RELEASED.resolve("rows.csv"));

    assertThat(Arrays.copyOf(run.column("predictions.csv", 0), 2))
        .containsExactly(new double[] {first, second}, within(1e-12));
  }

  /**
   * The first has its levels in the order of their text, and the second has no hash of its input.
   */
  @ParameterizedTest
  @CsvSource({
    "checkpoint-levels, rows.csv, '--label y --features band,x --categorical band --blocks 2'",
    "checkpoint-orc, rows.orc, --format orc --blocks 1"
  })
  void aPathOfFormatTwoGoesOnToTheRightModels(String sample, String data, String options)
      throws IOException {
    org.apache.commons.io.FileUtils.copyDirectory(
        RELEASED.resolve(sample).toFile(), scratch.resolve("saved").toFile());
    String fit = "fit --loss huber --path --path-length 3 --path-ratio 0.01 --data {} " + options;
    Run resumed = resumable(fit, RELEASED.resolve(data)).optimal();
    Run fresh = Run.of(scratch, fit, RELEASED.resolve(data));

    assertThat(resumed.err()).contains("of fit 3").doesNotContain("passed over");
    assertThat(resumed.column("path-coefficients.csv", 2))
        .containsExactly(fresh.column("path-coefficients.csv", 2), within(1e-3));
  }
}
