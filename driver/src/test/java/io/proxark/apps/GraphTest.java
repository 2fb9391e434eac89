package io.proxark.apps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.control.Options;
import io.proxark.control.Progress;
import io.proxark.control.Status;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.SymmetricEigen;
import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.TestSpark;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class GraphTest {
  private final Random random = new Random(11);

  /** Of so many samples of two common factors and noise. */
  private DenseMatrix covariance(int n, int samples, double unit) {
    DenseMatrix rows =
        DenseMatrix.of(samples, 2, (i, j) -> random.nextGaussian())
            .times(DenseMatrix.of(2, n, (i, j) -> random.nextGaussian()))
            .plus(1, DenseMatrix.of(samples, n, (i, j) -> random.nextGaussian()));
    return DenseMatrix.square(Vectors.times(unit / samples, Gram.ofColumns(rows).values()));
  }

  private static double objective(
      DenseMatrix c, Applications.Decomposition found, double nu, double mu, boolean diagonal) {
    DenseMatrix s = DenseMatrix.of(found.sparse());
    DenseMatrix l = DenseMatrix.of(found.lowRank());
    DenseMatrix x = s.plus(-1, l);
    assertThat(SymmetricEigen.valuesOf(l)[0]).isGreaterThan(-1e-12 * Vectors.maxAbs(s.values()));
    return Vectors.dot(x.values(), c.values())
        - Vectors.sum(Vectors.map(SymmetricEigen.valuesOf(x), Math::log))
        + nu * (Vectors.sumAbs(s.values()) - (diagonal ? 0 : Vectors.sum(s.diagonal())))
        + mu * Vectors.sum(l.diagonal());
  }

  @Test
  void theGapOfALatentGraphBoundsItsErrorWhicheverMethodEndsTheRun() {
    Set<String> methods = new HashSet<>();
    for (int trial = 0; trial < 24; trial++) {
      int n = 2 + random.nextInt(30);
      double unit = Math.pow(10, random.nextInt(13) - 6);
      DenseMatrix c = covariance(n, trial % 3 == 0 ? n / 2 + 2 : 5 * n, unit);
      double nu = unit * Math.pow(10, -2 * random.nextDouble());
      double mu = nu * Math.pow(10, 2 * random.nextDouble());
      boolean diagonal = random.nextBoolean();
      Application<Applications.Decomposition> graph =
          Applications.latentGraph(c.toRows(), nu, mu, diagonal);
      Solution<Applications.Decomposition> found = graph.solve();
      Solution<Applications.Decomposition> exact =
          graph.solve(Options.defaults().withMethod("gr-ppa").withTolerance(1e-9));
      assertThat(List.of(found.status(), exact.status()))
          .as("trial " + trial)
          .containsOnly(Status.OPTIMAL);
      double value = objective(c, found.value(), nu, mu, diagonal);
      assertThat(found.certificate().objective()).isCloseTo(value, within(1e-8));
      assertThat(value - objective(c, exact.value(), nu, mu, diagonal))
          .as("trial " + trial)
          .isBetween(-1e-9 * n, n * (found.certificate().gap() + 1e-12));
      methods.add(found.method());
    }
    assertThat(methods).containsExactlyInAnyOrder("newton-alm", "parallel-ppa");
  }

  @Test
  void theGapOfAPlainGraphBoundsItsErrorWhicheverMethodEndsTheRun() {
    Set<String> methods = new HashSet<>();
    for (int trial = 0; trial < 24; trial++) {
      int n = 1 + random.nextInt(30);
      double unit = Math.pow(10, random.nextInt(13) - 6);
      DenseMatrix c = covariance(n, trial % 3 == 0 ? n / 2 + 2 : 5 * n, unit);
      double nu = unit * Math.pow(10, -3 * random.nextDouble());
      boolean diagonal = random.nextBoolean();
      Application<double[][]> graph = Applications.graphicalLasso(c.toRows(), nu, diagonal);
      Solution<double[][]> found = graph.solve();
      Solution<double[][]> exact =
          graph.solve(Options.defaults().withMethod("relaxed-admm").withTolerance(1e-9));
      assertThat(List.of(found.status(), exact.status()))
          .as("trial " + trial)
          .containsOnly(Status.OPTIMAL);
      double value = objective(c, found.value(), nu, diagonal);
      assertThat(found.certificate().objective()).isCloseTo(value, within(1e-8));
      assertThat(value - objective(c, exact.value(), nu, diagonal))
          .as("trial " + trial)
          .isBetween(-1e-9 * n, n * (found.certificate().gap() + 1e-12));
      methods.add(found.method());
    }
    assertThat(methods).containsExactlyInAnyOrder("row-ascent", "relaxed-admm");
  }

  private static double objective(DenseMatrix c, double[][] x, double nu, boolean diagonal) {
    double[][] none = new double[x.length][x.length];
    return objective(c, new Applications.Decomposition(x, none), nu, 0, diagonal);
  }

  @Test
  void interleavedComponentsOnSparkAreTheGraphsOfTheirGroups() {
    int groups = 5;
    List<DenseMatrix> own = new ArrayList<>();
    for (int g = 0; g < groups; g++) {
      own.add(covariance(8, 40, 1).shifted(1));
    }
    DenseMatrix whole =
        DenseMatrix.of(
            40,
            40,
            (i, j) ->
                i % groups == j % groups ? own.get(i % groups).get(i / groups, j / groups) : 0.02);
    Options tight = Options.defaults().withTolerance(1e-11);
    double[][] found =
        Applications.graphicalLasso(whole.toRows(), 0.1, false)
            .solve(TestSpark.get(), tight)
            .value();
    List<double[][]> alone =
        own.stream()
            .map(c -> Applications.graphicalLasso(c.toRows(), 0.1, false).solve(tight).value())
            .toList();
    whole.forEach(
        (i, j, unused) ->
            assertThat(found[i][j])
                .isCloseTo(
                    i % groups == j % groups ? alone.get(i % groups)[i / groups][j / groups] : 0,
                    within(1e-4)));
  }

  @Test
  void everyIterationReportsTheUsersObjectiveAndATrueGap() {
    List<Progress> steps = new ArrayList<>();
    Solution<double[][]> solution =
        Applications.graphicalLasso(covariance(20, 60, 1e4).toRows(), 1e3, false)
            .solve(Options.defaults().withListener(steps::add));
    double best = solution.certificate().objective();
    assertThat(steps)
        .hasSizeGreaterThan(3)
        .allSatisfy(step -> assertThat(step.objective() - best).isBetween(-2e-5, 20 * step.gap()));
    assertThat(steps.subList(0, steps.size() - 1)).allMatch(step -> step.gap() > 1e-6);
  }

  @Test
  void anIndefiniteCovarianceIsNeverOptimal() {
    double[][] c = {{1, 3}, {3, 1}};
    Options brief = Options.defaults().withMaxIterations(2000);
    assertThat(Applications.graphicalLasso(c, 0.1, false).solve(brief).status())
        .isEqualTo(Status.UNBOUNDED);
    assertThat(Applications.latentGraph(c, 0.1, 1, false).solve(brief).status())
        .isEqualTo(Status.UNBOUNDED);
  }
}
