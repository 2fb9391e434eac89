package io.proxark;

import static io.proxark.Functions.*;
import static io.proxark.Functions.budgets;
import static io.proxark.Functions.simplices;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.ConvexFunction;
import io.proxark.testing.References;
import io.proxark.testing.Run;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** One table proves every prox optimal, in Java and through the JSON format. */
class FunctionsTest {
  private static final int N = 9;
  private static final double[] SIGNS = {1, -1, 1, 1, -1, -1, 1, -1, 1};
  private static final double[] COUNTS = {0, 1, 2, 3, 0, 5, 1, 2, 8};
  private static final double[][] WIDE = {SIGNS, COUNTS, Vectors.plus(SIGNS, COUNTS)};
  private static final double[][] SEMIDEFINITE = Gram.ofColumns(DenseMatrix.of(WIDE)).toRows();

  /** The JSON has single quotes, and S, C, W and P stand for the arrays above. */
  private record Entry(String name, ConvexFunction function, String json) {
    @Override
    public String toString() {
      return name;
    }
  }

  static Stream<Entry> table() {
    return Stream.of(
        new Entry("zero", zero(), "'zero'"),
        new Entry("linear", linear(SIGNS), "'linear','c':$S"),
        new Entry("quadratic", quadratic(SEMIDEFINITE, SIGNS), "'quadratic','P':$P,'q':$S"),
        new Entry(
            "leastSquares",
            leastSquares(Operators.dense(WIDE), new double[] {1, 2, 4}),
            "'least-squares','C':$W,'d':[1,2,4]"),
        new Entry(
            "leastSquares",
            leastSquares(Operators.dense(SEMIDEFINITE), SIGNS),
            "'least-squares','C':$P,'d':$S"),
        new Entry("l1", l1(COUNTS), "'l1','weight':$C"),
        new Entry("l2", l2(2), "'l2','weight':2"),
        new Entry("squaredL2", squaredL2(3), "'squared-l2','weight':3"),
        new Entry("linf", linf(2), "'linf','weight':2"),
        new Entry(
            "groupL2",
            groupL2(new int[] {0, 0, 1, 2, 1, 2, 2, 0, 3}, 1.5),
            "'group-l2','groups':[0,0,1,2,1,2,2,0,3],'weight':1.5"),
        new Entry("elasticNet", elasticNet(1, 2), "'elastic-net','l1':1,'l2':2"),
        new Entry("nuclear", nuclear(3, 3, 1), "'nuclear','rows':3,'columns':3"),
        new Entry("totalVariation", totalVariation(0.7), "'total-variation','weight':0.7"),
        new Entry("huber", huber(0.5), "'huber','delta':0.5"),
        new Entry("hinge", hinge(SIGNS), "'hinge','labels':$S"),
        new Entry("squaredHinge", squaredHinge(SIGNS), "'squared-hinge','labels':$S"),
        new Entry("pinball", pinball(0.8, COUNTS), "'pinball','quantile':0.8,'targets':$C"),
        new Entry("logistic", logistic(SIGNS), "'logistic','labels':$S"),
        new Entry("poisson", poisson(COUNTS), "'poisson','counts':$C"),
        new Entry("logBarrier", logBarrier(2), "'log-barrier','weight':2"),
        new Entry("negativeLogDet", negativeLogDet(), "'negative-log-det'"),
        new Entry("point", point(COUNTS), "'point','point':$C"),
        new Entry("box", box(new double[] {Double.NEGATIVE_INFINITY}, SIGNS), "'box','upper':$S"),
        new Entry("nonNegative", nonNegative(), "'non-negative'"),
        new Entry("halfSpace", halfSpace(SIGNS, -1), "'half-space','a':$S,'b':-1"),
        new Entry(
            "affineSet",
            affineSet(WIDE, new double[] {1, 2, 3}),
            "'affine-set','C':$W,'d':[1,2,3]"),
        new Entry("simplex", simplex(2), "'simplex','total':2"),
        new Entry(
            "simplices",
            simplices(new int[] {4, 1, 4}, 2),
            "'simplices','sizes':[4,1,4],'total':2"),
        new Entry(
            "budgets",
            budgets(new int[] {4, 2, 3}, 9, 0, 0.5),
            "'budgets','sizes':[4,2,3],'total':[9,0,0.5]"),
        new Entry("l1Ball", l1Ball(2), "'l1-ball','radius':2"),
        new Entry("l2Ball", l2Ball(2), "'l2-ball','radius':2"),
        new Entry("linfBall", linfBall(0.5), "'linf-ball','radius':0.5"),
        new Entry("secondOrderCone", secondOrderCone(), "'second-order-cone'"),
        new Entry("psdCone", psdCone(), "'psd-cone'"),
        new Entry("scale", scale(l2(1), 3), "'scale','factor':3,'function':{'type':'l2'}"),
        new Entry(
            "translate",
            translate(l1(1), COUNTS),
            "'translate','shift':$C,'function':{'type':'l1'}"),
        new Entry(
            "plusLinear",
            plusLinear(simplex(1), SIGNS),
            "'plus-linear','c':$S,'function':{'type':'simplex'}"),
        new Entry(
            "plusQuadratic",
            plusQuadratic(scale(hinge(1), 2), 3),
            "'plus-quadratic','weight':3,'function':{'type':'scale','factor':2,'function':{'type':'hinge'}}"),
        new Entry(
            "separableSum",
            separableSum(List.of(psdCone(), l1(1)), 4, 5),
            "'separable-sum','sizes':[4,5],'functions':[{'type':'psd-cone'},{'type':'l1'}]"),
        new Entry(
            "sum",
            Functions.sum(List.of(l1(COUNTS), linfBall(1), halfSpace(SIGNS, -1))),
            "'sum','functions':[{'type':'l1','weight':$C},{'type':'linf-ball'},{'type':'half-space','a':$S,'b':-1}]"),
        new Entry(
            "program",
            Functions.program(
                Operators.dense(SEMIDEFINITE),
                SIGNS,
                Operators.dense(WIDE),
                new double[] {-1},
                new double[] {1, -1, 3},
                Operators.sparse(0, N, new int[0], new int[0], new double[0]),
                new double[0]),
            "'program','P':$P,'q':$S,'A':$W,'lower':-1,'upper':[1,-1,3]"),
        new Entry("conjugate", conjugate(l2(1)), "'conjugate','function':{'type':'l2'}"),
        new Entry("conjugate", conjugate(huber(1)), "'conjugate','function':{'type':'huber'}"),
        new Entry("smooth", smooth(FunctionsTest::softenedNorm), ""));
  }

  private static double softenedNorm(double[] x, double[] gradient) {
    double value = Math.sqrt(1 + Vectors.dot(x, x));
    Vectors.addTo(gradient, 1 / value, x);
    return value;
  }

  @Test
  void theTableHasEveryFunction() {
    assertThat(table().map(Entry::name).collect(Collectors.toSet()))
        .containsExactlyInAnyOrderElementsOf(
            Arrays.stream(Functions.class.getDeclaredMethods())
                .filter(method -> Modifier.isPublic(method.getModifiers()))
                .map(java.lang.reflect.Method::getName)
                .toList());
  }

  /**
   * x = prox(ρ, v) exactly if ρ(v − x) is a subgradient at x. It is tried against near and far
   * points.
   */
  @ParameterizedTest
  @MethodSource("table")
  void theProxIsOptimal(Entry entry) {
    ConvexFunction f = entry.function();
    Random random = new Random(7);
    for (int trial = 0; trial < 25; trial++) {
      double rho = Math.pow(10, 3 * random.nextDouble() - 1.5);
      double spread = trial % 2 == 0 ? 3 : 0.3;
      double[] v = Vectors.of(N, j -> spread * random.nextGaussian());
      double[] x = f.prox(rho, v);
      double value = f.value(x);
      assertThat(value).isFinite();
      assertThat(f.nearestInDomain(x)).containsExactly(x, within(1e-9));
      double[] subgradient = Vectors.times(rho, Vectors.minus(v, x));
      for (double distance : new double[] {1e-3, 0.03, 0.3, 1, 10}) {
        double[] moved = Vectors.map(x, entryOfX -> entryOfX + distance * random.nextGaussian());
        for (double[] other :
            List.of(
                moved,
                f.nearestInDomain(moved),
                f.prox(rho, Vectors.plus(v, Vectors.minus(moved, x))))) {
          assertThat(f.value(other))
              .isGreaterThanOrEqualTo(
                  value
                      + Vectors.dot(subgradient, Vectors.minus(other, x))
                      - 1e-8 * (1 + Math.abs(value)));
        }
      }
    }
  }

  /** Minimizing f(x) + ‖z‖² subject to x + z = b is the prox at b. */
  @ParameterizedTest
  @MethodSource("stated")
  void solveReachesTheSameFunction(Entry entry, @TempDir Path scratch) {
    double[] b = Vectors.of(N, j -> 2 * Math.sin(3 * j));
    String function =
        entry
            .json()
            .replace("$S", Arrays.toString(SIGNS))
            .replace("$C", Arrays.toString(COUNTS))
            .replace("$W", Arrays.deepToString(WIDE))
            .replace("$P", Arrays.deepToString(SEMIDEFINITE));
    String json =
        "{'blocks':[{'function':{'type':"
            + function
            + "},'A':1},{'function':{'type':'squared-l2','weight':2},'A':1}],'b':"
            + Arrays.toString(b)
            + "}";
    Run run =
        Run.of(
                scratch,
                "solve {} --tol 1e-9",
                Run.write(scratch, "problem.json", json.replace('\'', '"')))
            .optimal();
    assertThat(References.flat(Run.json(run.folder().resolve("solution.json")).get("x").get(0)))
        .containsExactly(entry.function().prox(2, b), within(1e-6));
  }

  static Stream<Entry> stated() {
    return table().filter(entry -> !entry.json().isEmpty());
  }

  @Test
  void badArgumentsAreRefused() {
    assertThatThrownBy(() -> quadratic(new double[][] {{1, 2}, {2, 1}}, new double[2]))
        .hasMessageContaining("not convex");
    assertThatThrownBy(() -> l1(-1)).hasMessageContaining("0 or more");
    assertThatThrownBy(() -> hinge(0, 1)).hasMessageContaining("-1 or 1");
    assertThatThrownBy(() -> affineSet(new double[][] {{1}, {1}}, new double[] {0, 1}))
        .hasMessageContaining("empty");
    assertThatThrownBy(() -> Block.of(psdCone(), Operators.identity(3, 1)))
        .hasMessageContaining("3 variables");
  }
}
