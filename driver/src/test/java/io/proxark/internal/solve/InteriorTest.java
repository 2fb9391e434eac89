package io.proxark.internal.solve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.proxark.Block;
import io.proxark.Functions;
import io.proxark.Operators;
import io.proxark.Problem;
import io.proxark.Result;
import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.interior.Found;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Outcome;
import io.proxark.spi.ConvexFunction;
import io.proxark.spi.InvalidInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InteriorTest {
  @ParameterizedTest
  @CsvSource({
    "interior-ppa, 0, 200, 60",
    "interior-ppa, 5, 200, 60",
    "parallel-ppa, 0, 30, 1000",
    "gr-ppa, 1, 30, 1000"
  })
  void randomProgramsReachTheirPlantedOptimumInAnyUnitsAndFromAnyStart(
      String method, double digits, int count, int mostSteps) {
    for (long seed = 10_000; seed < 10_000 + count; seed++) {
      Planted problem = Planted.of(seed, digits, method);
      Outcome<Optional<Found>> cold = problem.solve(null);
      double[] guess = Vectors.times(1.03, cold.solution().orElseThrow().shared());
      for (Outcome<?> outcome : List.of(cold, problem.solve(guess))) {
        assertThat(outcome.status()).as("seed %d", seed).isEqualTo(Status.OPTIMAL);
        assertThat(outcome.last().objective())
            .as("seed %d", seed)
            .isCloseTo(problem.objective(), within(2e-6 * problem.size()));
        assertThat(outcome.last().iteration()).as("seed %d", seed).isLessThan(mostSteps);
      }
    }
  }

  /** One member is all but flat, so that with little damping its own answer lies very far out. */
  @Test
  void aDampedAnswerThatIsFarOutIsNoRay() {
    Planted problem = Planted.of(87, 0, "parallel-ppa");
    double[] guess = Vectors.times(1.03, problem.solve(null).solution().orElseThrow().shared());

    assertThat(problem.solve(guess).status()).isNotIn(Status.UNBOUNDED, Status.INFEASIBLE);
  }

  private static List<ConvexFunction> statable(Random random) {
    double[] c = Vectors.of(4, j -> random.nextGaussian());
    double[][] a = DenseMatrix.of(2, 4, (i, j) -> random.nextGaussian()).toRows();
    return List.of(
        Functions.l1(0.5, 0, 1, 2),
        Functions.elasticNet(0.3, 2),
        Functions.l2(0.7),
        Functions.linf(0.7),
        Functions.groupL2(new int[] {0, 2, 0, 2}, 0.4),
        Functions.totalVariation(0.3),
        Functions.leastSquares(Operators.dense(a), new double[] {1, 2}),
        Functions.box(new double[] {-0.5}, new double[] {0.2}),
        Functions.halfSpace(c, -1),
        Functions.affineSet(a, new double[] {1, 2}),
        Functions.simplex(2),
        Functions.l1Ball(1),
        Functions.l2Ball(1),
        Functions.secondOrderCone(),
        Functions.plusQuadratic(Functions.scale(Functions.translate(Functions.l1(1), c), 0.4), 2),
        Functions.separableSum(List.of(Functions.l2(1), Functions.simplex(1)), 2, 2));
  }

  @Test
  void aSumHasTheProxThatTheClosedFormsGive() {
    Random random = new Random(3);
    for (ConvexFunction f : statable(random)) {
      double[] c = Vectors.of(4, j -> random.nextGaussian());
      double[] v = Vectors.of(4, j -> 2 * random.nextGaussian());
      ConvexFunction sum = Functions.sum(List.of(f, Functions.linear(c)));
      double[] expected = Functions.plusLinear(f, c).prox(1.5, v);

      assertThat(sum.prox(1.5, v)).as("%s", f).containsExactly(expected, within(1e-4));
      assertThat(sum.value(expected))
          .isCloseTo(Functions.plusLinear(f, c).value(expected), within(1e-9));
    }
  }

  /** x² + y² where x − y ≤ 1, beside |z| on a box, with x + z = 3. */
  @ParameterizedTest
  @ValueSource(strings = {"auto", "parallel-ppa", "gr-ppa", "cppa"})
  void thePapersMethodsTakeProgramsAndSums(String method) {
    ConvexFunction program =
        Functions.program(
            Operators.identity(2, 2),
            new double[2],
            Operators.dense(new double[][] {{1, -1}}),
            new double[] {Double.NEGATIVE_INFINITY},
            new double[] {1},
            Operators.sparse(0, 2, new int[0], new int[0], new double[0]),
            new double[0]);
    ConvexFunction sum = Functions.sum(List.of(Functions.l1(1), Functions.linfBall(1)));
    Result result =
        Problem.minimize(
                Block.of(program, Operators.dense(new double[][] {{1, 0}})),
                Block.of(sum, Operators.identity(1, 1)))
            .equalTo(3)
            .solve(Options.defaults().withMethod(method));

    assertThat(result.status()).isEqualTo(Status.OPTIMAL);
    assertThat(result.method()).isEqualTo(method.equals("auto") ? "interior-ppa" : method);
    assertThat(result.x().get(0)).containsExactly(new double[] {2, 1}, within(1e-4));
    assertThat(result.objective()).isCloseTo(6, within(1e-4));
    assertThat(result.multiplier()).containsExactly(new double[] {6}, within(1e-3));
  }

  @Test
  void aBlockThatIsNoProgramLeavesTheProblemToASplitting() {
    Problem problem =
        Problem.minimize(
                Block.of(
                    Functions.sum(List.of(Functions.l1(1), Functions.linfBall(1))),
                    Operators.identity(1, 1)),
                Block.of(Functions.logistic(1), Operators.identity(1, 1)))
            .equalTo(3);

    assertThat(problem.solve().objective()).isCloseTo(Math.log1p(Math.exp(-3)), within(1e-5));
    assertThatThrownBy(() -> problem.solve(Options.defaults().withMethod("interior-ppa")))
        .hasMessageContaining("blocks[1] is none");
  }

  @Test
  void aProgramWithoutAPointIsNamed() {
    ConvexFunction none = Functions.sum(List.of(Functions.simplex(3), Functions.linfBall(1)));
    List<String> warnings = new ArrayList<>();
    Result result =
        Problem.minimize(
                Block.of(Functions.l1(1), Operators.identity(2, 1)),
                Block.of(none, Operators.identity(2, 1)))
            .equalTo(1, 1)
            .solve(Options.defaults().withWarnings(warnings::add));

    assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(warnings).singleElement().asString().contains("blocks[1]");
  }

  @Test
  void aFunctionThatNoProgramCanStateIsRefused() {
    assertThatThrownBy(() -> Functions.sum(List.of(Functions.logistic(1))).prox(1, new double[1]))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("a block of its own");
  }
}
