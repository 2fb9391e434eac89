package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PredictTest {
  private static final String STORED = "driver/src/test/resources/formats/model-1";

  @TempDir Path scratch;

  private Run predict(Object model, String name, String data, String options) {
    return Run.of(
        scratch, "predict --model {} --data {} " + options, model, Run.write(scratch, name, data));
  }

  /** η = 0.5 + 2·size − [colour = red]; a missing size counts as 3. */
  @ParameterizedTest
  @ValueSource(strings = {"", "--engine spark --blocks 2"})
  void aModelOfFormatOneMatchesColumnsByName(String options) {
    Run run =
        predict(
                STORED,
                "new.csv",
                "id,Colour,kind,size\n1,red,dog,0\n2,blue,dog,-1\n3,green,cat,NA\n4,blue,dog,1\n",
                options)
            .optimal();
    assertThat(
            run.lines("predictions.csv").stream().map(line -> line.substring(0, line.indexOf(','))))
        .containsExactly("prediction", "cat", "cat", "dog", "dog");
    assertThat(run.lines("predictions.csv").get(0))
        .isEqualTo("prediction,probability_cat,probability_dog");
    assertThat(run.column("predictions.csv", 2))
        .containsExactly(
            Vectors.map(new double[] {-0.5, -1.5, 6.5, 2.5}, eta -> 1 / (1 + Math.exp(-eta))),
            within(1e-15));
    assertThat(run.result().get("metrics").get("accuracy").asDouble()).isEqualTo(0.25);
    assertThat(run.result().get("metrics").get("auc").asDouble()).isZero();
    assertThat(
            predict(STORED, "new.csv", "size,colour\n1,red\n", options)
                .optimal()
                .result()
                .get("metrics"))
        .isEmpty();
    predict(STORED, "new.csv", "sise,colour\n1,red\n", options)
        .refused("no column 'size'", "'sise'");
  }

  /**
   * η = 1 + 2·size + [shop hashes to 1] + the user's intercept and slope; with decimal commas, and
   * -99 for a missing size.
   */
  @Test
  void aModelOfFormatTwoHasKeysAndHabits() {
    Run run =
        predict(
                STORED.replace("-1", "-2"),
                "new.csv",
                "size;shop;user\n1.000;north;7\n-99;harbour;8\n",
                "--missing mean")
            .optimal();

    assertThat(run.column("predictions.csv", 0))
        .containsExactly(1 + 2000 + 1 + 0.5 + 250, 1 + 2 * 3);
  }

  @Test
  void aNewerOrDamagedModelIsRefused() throws IOException {
    String text = Files.readString(Path.of(STORED, "model.json"));
    Run.write(
        scratch, "newer/model.json", text.replace("\"formatVersion\": 1", "\"formatVersion\": 4"));
    predict(scratch.resolve("newer"), "new.csv", "size\n1\n", "").refused("Upgrade");
    Run.write(scratch, "damaged/model.json", text.replace("[0, 2]", "[0, 7]"));
    predict(scratch.resolve("damaged"), "new.csv", "size\n1\n", "").refused("damaged");
  }

  @ParameterizedTest
  @CsvSource({
    "datasets/diabetes.csv, --loss poisson --offset s5, meanLoss",
    "datasets/diabetes.csv, --loss quantile, meanLoss",
    "datasets/wine.csv, --loss multinomial --features=alcohol, logLoss",
    "datasets/heart_scale.libsvm, --loss squared-hinge, meanLoss"
  })
  void theLossOnTheTrainingDataIsTheUnpenalizedObjective(
      String data, String options, String metric) {
    Run fit = Run.of(scratch, "fit --lambda 0 --data " + data + " " + options);
    Run predicted = Run.of(scratch, "predict --model {} --data " + data, fit.optimal().folder());
    assertThat(predicted.result().get("metrics").get(metric).asDouble())
        .isCloseTo(fit.objective(), withinPercentage(1e-9));
  }

  @Test
  void aLibsvmFileOfAnotherWidthIsRead() {
    Run fit =
        Run.of(
            scratch,
            "fit --lambda 0 --data {}",
            Run.write(scratch, "train.svm", "1\n3 1:1\n4 3:1\n6 1:1 3:1\n"));
    assertThat(
            fit.lines("coefficients.csv").stream()
                .map(line -> line.substring(0, line.indexOf(','))))
        .containsExactly("feature", "1", "2", "3");
    assertThat(
            predict(fit.folder(), "wide.svm", "0 1:2 9:5\n0 3:1\n", "")
                .column("predictions.csv", 0))
        .containsExactly(new double[] {5, 4}, within(1e-9));
    Run narrow = predict(fit.folder(), "narrow.svm", "2 1:1\n3\n", "");
    assertThat(narrow.result().get("metrics").get("rmse").asDouble())
        .isCloseTo(Math.sqrt(2.5), within(1e-9));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "0,0|0|1,0|1|0|1",
        "\u22121|-1|1|1|-1|1",
        "cafe\u0301|caf\u00E9|a\u00A0b|a b|a b|caf\u00E9"
      })
  void classesDoNotDependOnHowTheFileWasSaved(
      String one, String oneAgain, String other, String otherAgain, String first, String second) {
    String table =
        String.join(
            "\n", "x;y", "0,5;" + one, "1,5;" + oneAgain, "2,5;" + other, "3,5;" + otherAgain);
    Run fit =
        Run.of(
                scratch,
                "fit --loss logistic --lambda 0.01 --data {}",
                Run.write(scratch, "saved.csv", table))
            .optimal();
    assertThat(fit.result().get("classes"))
        .extracting(JsonNode::asText)
        .containsExactly(first, second);
    assertThat(
            predict(fit.folder(), "again.csv", table, "")
                .result()
                .get("metrics")
                .get("accuracy")
                .asDouble())
        .isEqualTo(1);
  }

  @Test
  void namesStayText() {
    String table =
        "\"=cmd(),x\",a.b`c,\"say \"\"hi\"\"\",y\n1,0,0,@a\n0,1,0,b\n0,0,1,b\n2,1,0,@a\n";
    Run fit =
        Run.of(
                scratch,
                "fit --loss logistic --lambda 0.01 --data {}",
                Run.write(scratch, "names.csv", table))
            .optimal();
    assertThat(
            fit.lines("coefficients.csv").stream()
                .map(line -> line.substring(0, line.lastIndexOf(','))))
        .containsExactly("feature", "\"'=cmd(),x\"", "a.b`c", "\"say \"\"hi\"\"\"");
    Run predicted = predict(fit.folder(), "again.csv", table, "");
    assertThat(predicted.lines("predictions.csv").get(1)).startsWith("'@a,");
    assertThat(predicted.result().get("metrics").get("accuracy").asDouble()).isEqualTo(1);
  }

  @Test
  void manyPredictionsAreWrittenByTheBlocks() {
    Run run =
        predict(
                STORED,
                "many.csv",
                "size,colour\n" + "0,red\n".repeat(700_000),
                "--engine spark --blocks 3")
            .optimal();
    String[] parts = run.folder().resolve("predictions.csv").toFile().list();
    assertThat(parts).hasSize(3);
    assertThat(
            Arrays.stream(parts)
                .mapToInt(part -> run.lines("predictions.csv/" + part).size() - 1)
                .sum())
        .isEqualTo(700_000);
  }
}
