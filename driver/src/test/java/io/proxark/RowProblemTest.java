package io.proxark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.InvalidInputException;
import io.proxark.testing.TestSpark;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RowProblemTest {
  /** Plant k costs k·x²/2, and makes at most 3. */
  private static Each plants(Dataset<Row> rows) {
    return Each.of(
        rows,
        row ->
            Block.of(
                Functions.sum(
                    List.of(Functions.squaredL2((double) row.getLong(0)), Functions.linfBall(3))),
                Operators.identity(1, 1)));
  }

  private static RowProblem making(double total, Each plants) {
    return RowProblem.between(new double[] {total}, new double[] {total}, List.of(plants));
  }

  private static Dataset<Row> numbers(int count, int partitions) {
    return TestSpark.get().range(1, count + 1, 1, partitions).toDF();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7})
  void rowsComeBackWithTheirSolutionsHoweverTheyAreCut(int partitions) {
    Set<Integer> before = TestSpark.cachedRdds();
    Each plants = plants(numbers(4, partitions)).withColumn("made", new int[] {0});
    try (RowResult result = making(9.5, plants).solve(Options.defaults().withTolerance(1e-8))) {
      assertThat(result.status()).isEqualTo(Status.OPTIMAL);
      assertThat(result.multiplier()).containsExactly(new double[] {6}, within(1e-2));
      assertThat(result.certificate().objective()).isCloseTo(24, within(1e-6));
      List<Row> rows = result.solutions().get(0).orderBy("id").collectAsList();
      assertThat(Vectors.of(rows.size(), k -> rows.get(k).getDouble(1)))
          .containsExactly(new double[] {3, 3, 2, 1.5}, within(1e-2));
    }
    assertThat(TestSpark.cachedRdds()).isSubsetOf(before);
  }

  @Test
  void withoutNamesAllVariablesAreOneColumn() {
    try (RowResult result = making(1, plants(numbers(1, 1))).solve(Options.defaults())) {
      Row row = result.solutions().get(0).first();
      assertThat(row.<Double>getList(row.fieldIndex("x")))
          .singleElement()
          .satisfies(x -> assertThat(x).isCloseTo(1, within(1e-5)));
    }
  }

  /** Plants 1 to 3 are at their limit, and the others make 9/k. */
  @ParameterizedTest
  @ValueSource(strings = {"interior-ppa", "parallel-ppa", "gr-ppa"})
  void aResumedCheckpointChangesNoResult(String method, @TempDir Path folder) {
    RowProblem problem = making(9 + 9 * (1 / 4.0 + 1 / 5.0 + 1 / 6.0), plants(numbers(6, 3)));
    RowProblem saving = problem.withCheckpoints(folder.toString(), Duration.ofHours(1));
    Options options = Options.defaults().withMethod(method);
    try (RowResult calm = problem.solve(options);
        RowResult cut = saving.solve(options.withMaxIterations(4));
        RowResult resumed = saving.solve(options)) {
      assertThat(cut.status()).isEqualTo(Status.ITERATION_LIMIT);
      assertThat(resumed.status()).isEqualTo(Status.OPTIMAL);
      assertThat(resumed.history().get(0).iteration()).isEqualTo(5);
      assertThat(resumed.multiplier()).containsExactly(new double[] {9}, within(1e-2));
      assertThat(resumed.certificate().objective())
          .isCloseTo(
              calm.certificate().objective(), within(method.equals("interior-ppa") ? 0 : 1e-4));
    }
    assertThatThrownBy(
            () ->
                making(9, plants(numbers(5, 3)))
                    .withCheckpoints(folder.toString(), Duration.ZERO)
                    .solve(options))
        .hasMessageContaining("is of another problem");
  }

  @Test
  void tooManyLimitsToFactorAreLeftToTheParallelPpa() {
    int count = 5001;
    Each plants =
        plants(numbers(2 * count, 2).selectExpr("1 + id % 2 cost", "(id - 1) div 2 market"))
            .at("market");
    double[] demands = Vectors.filled(count, 3);
    try (RowResult result =
        RowProblem.between(demands, demands, List.of(plants)).solve(Options.defaults())) {
      assertThat(result.method()).isEqualTo("parallel-ppa");
      assertThat(result.status()).isEqualTo(Status.OPTIMAL);
      assertThat(result.multiplier()).containsExactly(Vectors.filled(count, 2), within(1e-4));
    }
  }

  @Test
  void aLimitThatCannotBeMetIsNamed() {
    List<String> warnings = new ArrayList<>();
    try (RowResult result =
        making(13, plants(numbers(4, 2))).solve(Options.defaults().withWarnings(warnings::add))) {
      assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
      assertThat(warnings).singleElement().asString().contains("indices [0]");
    }
  }

  @Test
  void whatCannotBeSolvedIsRefused() {
    assertThatThrownBy(() -> making(1, plants(numbers(0, 1))).solve(Options.defaults()))
        .isInstanceOf(InvalidInputException.class);
    assertThatThrownBy(
            () -> making(1, plants(numbers(2, 1))).solve(Options.defaults().withMethod("admm")))
        .hasMessageContaining("but not by 'admm'");
    Each logistic =
        Each.of(numbers(1, 1), row -> Block.of(Functions.logistic(1), Operators.identity(1, 1)));
    assertThatThrownBy(() -> making(1, logistic).solve(Options.defaults()))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("in the row (id=1)");
  }
}
