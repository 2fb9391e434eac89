package io.proxark;

import static io.proxark.Functions.*;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.control.Options;
import io.proxark.control.Progress;
import io.proxark.control.Status;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.ConvexFunction;
import io.proxark.spi.InvalidInputException;
import io.proxark.spi.LinearOperator;
import io.proxark.testing.TestSpark;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProblemTest {
  private static final Options TIGHT = Options.defaults().withTolerance(1e-9);
  private static final double[][] A = {{1, 2, 0, -1}, {0, 1, 3, 1}};

  private static Block block(ConvexFunction f, double... row) {
    return Block.of(f, Operators.dense(new double[][] {row}));
  }

  /** Minimize x²/2 + y² with x + y against 3: the equation's solution is (2, 1), at the price 2. */
  private static Problem.Objective twoSquares() {
    return Problem.minimize(block(squaredL2(1), 1), block(squaredL2(2), 1));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "auto",
        "cppa",
        "balanced-ppa",
        "parallel-ppa",
        "gr-ppa",
        "hty",
        "generalized-ppa"
      })
  void inequalitiesBindOnlyOnTheirSide(String method) {
    Result binding = twoSquares().atLeast(3).solve(TIGHT.withMethod(method));
    assertThat(binding.status()).isEqualTo(Status.OPTIMAL);
    assertThat(binding.x().get(0)).containsExactly(new double[] {2}, within(1e-7));
    assertThat(binding.multiplier()).containsExactly(new double[] {2}, within(1e-7));
    Result slack =
        Problem.minimize(block(translate(squaredL2(1), 1), 1), block(squaredL2(2), 1))
            .atMost(3)
            .solve(TIGHT.withMethod(method));
    assertThat(slack.status()).isEqualTo(Status.OPTIMAL);
    assertThat(slack.x().get(0)).containsExactly(new double[] {1}, within(1e-7));
    assertThat(slack.multiplier()).containsExactly(new double[] {0}, within(1e-7));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-6, 1, 1e6})
  void unitsDoNotMatter(double unit) {
    Result result =
        Problem.minimize(block(squaredL2(unit), unit), block(l1(unit), unit))
            .equalTo(3 * unit)
            .solve();
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.objective()).isCloseTo(2.5 * unit, withinPercentage(2e-4));
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "cppa", "parallel-ppa", "relaxed-admm"})
  void aProblemWithNoOptimumSaysWhy(String method) {
    Options options = Options.defaults().withMethod(method);
    assertThat(
            Problem.minimize(block(l2Ball(1), 1, 1), block(simplex(1), 1, -1))
                .equalTo(3)
                .solve(options)
                .status())
        .isEqualTo(Status.INFEASIBLE);
    assertThat(
            Problem.minimize(block(plusLinear(nonNegative(), -1), 1), block(nonNegative(), -1))
                .equalTo(1)
                .solve(options)
                .status())
        .isEqualTo(Status.UNBOUNDED);
  }

  @Test
  void aFarSolutionIsNotMistakenForNone() {
    Result result =
        Problem.minimize(block(plusLinear(nonNegative(), 1, 2), 1e-4, 1e-4)).equalTo(1e6).solve();
    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.objective()).isCloseTo(1e10, withinPercentage(1e-3));
  }

  private record Free(double adjointFactor) implements LinearOperator {
    @Override
    public int rows() {
      return 2;
    }

    @Override
    public int columns() {
      return 4;
    }

    @Override
    public double[] apply(double[] x) {
      return Operators.dense(A).apply(x);
    }

    @Override
    public double[] adjoint(double[] y) {
      return Vectors.times(adjointFactor, Operators.dense(A).adjoint(y));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "alm", "proximal-alm", "cppa"})
  void ownFunctionsAndOperatorsGiveTheSameAnswer(String method) {
    ConvexFunction own =
        smooth(
            (x, gradient) -> {
              Arrays.setAll(gradient, j -> Math.exp(x[j]) - 1);
              return Arrays.stream(x).map(value -> Math.exp(value) - value).sum();
            });
    Result expected =
        Problem.minimize(Block.of(poisson(1), Operators.dense(A))).equalTo(1, 2).solve(TIGHT);
    for (ConvexFunction f : List.of(own, poisson(1))) {
      Result result =
          Problem.minimize(Block.of(f, new Free(1)))
              .equalTo(1, 2)
              .solve(TestSpark.get(), Options.defaults().withMethod(method));
      assertThat(result.status()).isEqualTo(Status.OPTIMAL);
      assertThat(result.x().get(0)).containsExactly(expected.x().get(0), within(1e-4));
    }
  }

  @Test
  void mistakesAreNamed() {
    assertThatThrownBy(() -> Problem.minimize(Block.of(l1(1), new Free(2))).equalTo(1, 2).solve())
        .hasMessageContaining("adjoint");
    assertThatThrownBy(() -> twoSquares().equalTo(1, 2).solve(TestSpark.get(), TIGHT))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("blocks[0]: A has 1 rows");
    assertThatThrownBy(() -> twoSquares().equalTo(1).solve(TIGHT.withMethod("alm")))
        .hasMessageContaining("Use relaxed-admm");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5, 1})
  void theChambollePockFamilyFindsAStronglyConvexSaddle(double theta) {
    // min max (x − 1)²/2 − 2xy − y²/2 has x = 1/5 and y = −2/5.
    Problem saddle = Problem.minimize(block(translate(squaredL2(1), 1), 2)).saddle(squaredL2(1), 1);
    List<String> warnings = new ArrayList<>();
    Options options = TIGHT.withParameter("theta", theta).withWarnings(warnings::add);
    for (Result result : List.of(saddle.solve(options), saddle.solve(TestSpark.get(), options))) {
      assertThat(result.status()).isEqualTo(Status.OPTIMAL);
      assertThat(new double[] {result.x().get(0)[0], result.multiplier()[0], result.objective()})
          .containsExactly(new double[] {0.2, -0.4, 0.4}, within(1e-7));
    }
    assertThat(warnings).hasSize(theta == 1 ? 0 : 2);
  }

  @Test
  void theListenerHearsEveryIterationAndCanStop() {
    List<Integer> heard = new ArrayList<>();
    Options slow =
        TIGHT
            .withPlain(true)
            .withMethod("admm")
            .withParameter("beta", 1e-3)
            .withListener(progress -> heard.add(progress.iteration()));
    Result result = twoSquares().equalTo(3).solve(slow.withStopRequest(() -> heard.size() == 300));
    assertThat(result.status()).isEqualTo(Status.INTERRUPTED);
    assertThat(heard).isEqualTo(IntStream.rangeClosed(1, 300).boxed().toList());
    assertThat(twoSquares().equalTo(3).solve(slow.withTimeLimit(Duration.ZERO)).status())
        .isEqualTo(Status.TIME_LIMIT);
  }

  @Test
  void blocksFromAnRddKeepTheirSolutionsThereAndWarmStart() {
    Set<Integer> before = TestSpark.cachedRdds();
    // Seven blocks in ten partitions, so some are empty. Block k has the weight k + 1.
    JavaRDD<Block> blocks =
        TestSpark.get().range(0, 7, 1, 10).javaRDD().map(k -> block(squaredL2(k + 1.0), 1));
    double price = 1 / IntStream.rangeClosed(1, 7).mapToDouble(k -> 1.0 / k).sum();
    Problem problem = Problem.minimize(blocks).equalTo(1);
    try (Result cold = problem.solve(TIGHT.withAverage(true));
        Result warm = problem.startingAt(cold).solve()) {
      assertThat(cold.distributedX().collect().stream().mapToDouble(x -> x[0]).toArray())
          .containsExactly(Vectors.of(7, k -> price / (k + 1)), within(1e-8));
      assertThat(cold.distributedAverageX().count()).isEqualTo(7);
      assertThat(warm.status()).isEqualTo(Status.OPTIMAL);
      assertThat(warm.certificate().iteration()).isEqualTo(1);
    }
    assertThat(TestSpark.cachedRdds()).isEqualTo(before);
  }

  @ParameterizedTest
  @ValueSource(strings = {"parallel-ppa", "gr-ppa", "cppa", "balanced-ppa"})
  void aParallelMethodTakesOneJobForEachIteration(String method) {
    Options options =
        Options.defaults()
            .withMethod(method)
            .withPlain(true)
            .withTolerance(0)
            .withMaxIterations(12);
    List<Progress> history = twoSquares().equalTo(3).solve(TestSpark.get(), options).history();
    assertThat(history.get(11).rounds() - history.get(1).rounds()).isEqualTo(10);
  }

  @Test
  void interruptingTheThreadEndsALocalSolve() {
    Options endless =
        Options.defaults()
            .withTolerance(0)
            .withPlain(true)
            .withListener(progress -> Thread.currentThread().interrupt());
    try {
      assertThatThrownBy(() -> twoSquares().equalTo(3).solve(endless))
          .isInstanceOf(CancellationException.class);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }
}
