package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Fold;
import io.proxark.internal.data.Gaps;
import io.proxark.internal.data.Response;
import io.proxark.internal.data.Sides;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.testing.References;
import io.proxark.testing.Run;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SelectionTest {
  private static final String DIABETES = "fit --data datasets/diabetes.csv --label target ";

  @TempDir Path scratch;

  @ParameterizedTest
  @ValueSource(
      strings = {
        DIABETES,
        DIABETES + "--loss huber --huber-delta 20 --l1-ratio 0.5 ",
        "fit --data datasets/wine.csv --loss multinomial ",
        DIABETES + "--method relaxed-admm "
      })
  void aPathStartsAtTheSmallestLambdaThatGivesTheEmptyModel(String model) {
    Run path = Run.of(scratch, model + "--path --path-length 20").optimal();
    double[] lambdas = path.column("path.csv", 0);
    assertThat(path.column("path.csv", 5)[0]).isZero();
    assertThat(
            Vectors.support(
                References.flat(
                    Run.json(
                            Run.of(scratch, model + "--tol 1e-10 --lambda " + 0.999 * lambdas[0])
                                .folder()
                                .resolve("model.json"))
                        .get("outputs")
                        .findValues("values")
                        .stream()
                        .max(Comparator.comparingInt(JsonNode::size))
                        .orElseThrow())))
        .hasSize(1);
    assertThat(path.column("path.csv", 2)[9])
        .isCloseTo(
            Run.of(scratch, model + "--lambda " + lambdas[9]).objective(), withinPercentage(2e-4));
  }

  @ParameterizedTest
  @ValueSource(strings = {"hinge", "squared-hinge"})
  void aPathOfAMarginLossIsOptimalThroughout(String loss) {
    Run run =
        Run.of(
                scratch,
                "fit --data datasets/heart_scale.libsvm --path-length 12 --cv 3 --loss " + loss)
            .optimal();
    assertThat(run.lines("path.csv")).hasSize(13);
  }

  /**
   * With as many folds as rows the folds are known, and the empty model's loss has a closed form.
   */
  @Test
  void theValidationLossIsThatOfHeldOutRows() {
    Run run =
        Run.of(
                scratch,
                "fit --cv 4 --data {}",
                Run.write(scratch, "data.csv", "c,y\n1,1\n1,2\n1,3\n1,6\n"))
            .optimal();
    double[] losses =
        Vectors.map(new double[] {1, 2, 3, 6}, y -> Math.pow(y - (12 - y) / 3, 2) / 2);
    double mean = Vectors.sum(losses) / 4;
    assertThat(run.column("validation.csv", 1)).containsExactly(new double[] {mean}, within(1e-9));
    assertThat(run.column("validation.csv", 2)[0])
        .isCloseTo(Vectors.distance(losses, Vectors.filled(4, mean)) / Math.sqrt(12), within(1e-9));
  }

  @Test
  void crossValidationIsSeededAndIndependentOfTheLayout() {
    String model = "fit --data datasets/wdbc.csv --loss logistic --path-length 8 --cv 3 ";
    Run run = Run.of(scratch, model + "--blocks 1").optimal();
    double[] curve = run.column("validation.csv", 1);
    for (String layout : List.of("--blocks 3 --engine spark", "--split columns")) {
      assertThat(Run.of(scratch, model + layout).column("validation.csv", 1))
          .containsExactly(curve, within(1e-4));
    }
    assertThat(
            Vectors.distance(
                Run.of(scratch, model + "--seed 1").column("validation.csv", 1), curve))
        .isGreaterThan(1e-3);
    JsonNode result = run.result();
    int best =
        IntStream.range(0, curve.length)
            .reduce((a, b) -> curve[b] < curve[a] ? b : a)
            .orElseThrow();
    assertThat(result.get("lambda").asDouble())
        .isEqualTo(run.column("validation.csv", 0)[best])
        .isEqualTo(result.get("bestLambda").asDouble());
    assertThat(
            Run.of(scratch, model + "--blocks 1 --one-standard-error")
                .result()
                .get("lambda")
                .asDouble())
        .isEqualTo(result.get("oneStandardErrorLambda").asDouble())
        .isGreaterThanOrEqualTo(result.get("bestLambda").asDouble());
  }

  @Test
  void foldsAreStratified() {
    double[] labels = Vectors.of(103, i -> i % 10 == 0 ? 1 : 0);
    Examples examples =
        new Examples(
            DenseMatrix.zeros(103, 0), labels, null, null, Map.of(), Gaps.NONE, Sides.NONE);
    Response strata = new Response(new double[] {0, 1}, true, 0);
    for (int fold = 0; fold < 5; fold++) {
      double[] heldOut =
          new Fold(5, 9, strata, new long[1][2], fold, true).weights(examples, new Memory(0));
      assertThat(Vectors.dot(heldOut, labels)).isBetween(2.0, 3.0);
      assertThat(Vectors.sum(heldOut) - Vectors.dot(heldOut, labels)).isBetween(18.0, 19.0);
    }
  }
}
