package io.proxark.internal.route;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.ExamplesBuilder;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Families;
import io.proxark.internal.model.DualityGap;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.newton.Budget;
import io.proxark.internal.newton.KinkBudget;
import io.proxark.internal.newton.SecantBudget;
import io.proxark.testing.References;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The shortcuts that spare passes and bytes must change neither an optimum nor a status. */
class EverydayFitsTest {
  private final Meter meter = new Meter();
  private final List<String> warnings = new ArrayList<>();

  private static Examples rows(
      int count,
      long seed,
      Function<Random, double[]> features,
      ToDoubleBiFunction<double[], Random> label) {
    Random random = new Random(seed);
    ExamplesBuilder rows = new ExamplesBuilder();
    int width = 0;
    for (int i = 0; i < count; i++) {
      double[] x = features.apply(random);
      int[] support = Vectors.support(x);
      rows.features().addSparse(support, Vectors.select(x, support), support.length);
      rows.add(label.applyAsDouble(x, random), 1, 0);
      width = x.length;
    }
    return rows.build(width);
  }

  /** Eight fields of up to 200 levels, most of them rare. The shift makes one class rare too. */
  private static Examples levels(int count, double shift, long seed) {
    return rows(
        count,
        seed,
        random -> {
          double[] x = new double[900];
          for (int f = 0, first = 0; f < 8; first += 25 * ++f) {
            x[first + (int) Math.pow(25 * (f + 1), random.nextDouble())] = 1;
          }
          return x;
        },
        (x, random) ->
            Arrays.stream(Vectors.support(x)).mapToDouble(Math::sin).sum()
                        + 2 * random.nextGaussian()
                    > shift
                ? 1
                : 0);
  }

  private Fitter fitter(
      Examples rows, Families kind, double tolerance, UnaryOperator<Plan> change) {
    return fitter(rows, ModelSpec.elasticNet(References.family(kind), 0), tolerance, change);
  }

  private Fitter fitter(
      Examples rows, ModelSpec spec, double tolerance, UnaryOperator<Plan> change) {
    return new Fitter(
        new TrainingData(
            new LocalPlatform(meter).of(List.of(rows)),
            "data",
            summary -> new Features(0, rows.features().columns(), null)),
        spec,
        Split.ROWS,
        OptionalInt.empty(),
        new Loop(
            Options.defaults().withTolerance(tolerance).withWarnings(warnings::add), meter, false),
        change);
  }

  private static UnaryOperator<Plan> bySecants(
      int largestHessian, int steps, boolean estimates, KinkBudget kinks) {
    Budget budget =
        new Budget(
            largestHessian,
            5,
            false,
            0,
            12,
            0,
            0,
            new SecantBudget(3, 0, Double.POSITIVE_INFINITY, steps, estimates, false),
            kinks);
    return chosen -> new Plan(Optional.empty(), "", Split.ROWS, budget, 1, 1, 0, 1);
  }

  private static UnaryOperator<Plan> byWorkingSets() {
    SecantBudget secants = new SecantBudget(3, 0, Double.POSITIVE_INFINITY, 0, true, true);
    Budget budget = new Budget(0, 5, false, 0, 12, 0, 0, secants, KinkBudget.NONE);
    return chosen -> new Plan(Optional.empty(), "", Split.ROWS, budget, 1, 1, 0, 1);
  }

  private static UnaryOperator<Plan> byHessians() {
    return bySecants(1000, 0, false, KinkBudget.NONE);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-2, 1e-6, 1e-11})
  void noCertificateRestsOnAnEstimate(double tolerance) {
    for (int seed = 0; seed < 4; seed++) {
      Fitter fitter =
          fitter(
              levels(3000, 0, seed),
              Families.LOGISTIC,
              tolerance,
              bySecants(0, 0, true, KinkBudget.NONE));
      CoefficientPenalty penalty = fitter.design().penalty(0.01);
      NewtonRoute route = new NewtonRoute(fitter, null);
      Outcome<double[]> fit = fitter.run(route, penalty);
      assertThat(fit.status()).isEqualTo(Status.OPTIMAL);
      assertThat(fit.last().gap())
          .isEqualTo(
              DualityGap.of(
                      penalty,
                      fitter.objective().ground().over(fitter.loss(null)).evaluate(fit.solution()),
                      1)
                  .certificate()
                  .gap());
    }
  }

  /**
   * The last secant step has the lowest objective, but a mean of the last few has the least gap.
   */
  @Test
  void aMeanOfTheSecantStepsEndsARidgeFit() {
    int byMean = 0;
    for (int seed = 0; seed < 4; seed++) {
      Examples rows = levels(3000, 0, seed);
      Outcome<LinearModel> fit =
          fitter(rows, Families.LOGISTIC, 1e-6, bySecants(0, 0, false, KinkBudget.NONE)).fit(3e-4);
      double best =
          fitter(rows, Families.LOGISTIC, 1e-10, byHessians()).fit(3e-4).last().objective();
      assertThat(fit.status()).isEqualTo(Status.OPTIMAL);
      assertThat(fit.last().objective() / best - 1).isBetween(-1e-10, fit.last().gap());
      byMean +=
          fit.history().stream()
                  .anyMatch(earlier -> earlier.objective() < fit.last().objective() - 1e-12)
              ? 1
              : 0;
    }
    assertThat(byMean).isEqualTo(4);
  }

  @ParameterizedTest
  @CsvSource({"LOGISTIC, 1", "LOGISTIC, 0.5", "SQUARED, 1", "MULTINOMIAL, 0.5"})
  void stepsOnAWorkingSetReachTheSameOptimum(Families kind, double l1Ratio) {
    ModelSpec spec = ModelSpec.elasticNet(References.family(kind), l1Ratio);
    for (int seed = 0; seed < 3; seed++) {
      Examples rows = levels(3000, 0, seed);
      Outcome<LinearModel> fit = fitter(rows, spec, 1e-8, byWorkingSets()).fit(0.015 / l1Ratio);
      double best = fitter(rows, spec, 1e-10, byHessians()).fit(0.015 / l1Ratio).last().objective();
      assertThat(fit.status()).isEqualTo(Status.OPTIMAL);
      assertThat(fit.last().objective() / best - 1).isBetween(-1e-10, 1e-8);
      // Each gap on the way is one of the whole problem.
      assertThat(fit.history())
          .allSatisfy(
              step -> assertThat(1 - best / step.objective()).isLessThan(step.gap() + 1e-6));
    }
    assertThat(meter.costs().get("gradient on a working set").rounds())
        .isGreaterThan(meter.costs().get("gradient").rounds());
  }

  /** A path moves from one working set to the next, and on to all variables. */
  @Test
  void secantsFollowAGrowingWorkingSet() {
    ModelSpec spec = ModelSpec.elasticNet(References.family(Families.LOGISTIC), 0.5);
    Examples rows = levels(3000, 0, 1);
    Fitter fitter = fitter(rows, spec, 1e-8, byWorkingSets());
    Route route = fitter.route(null);
    for (double lambda : new double[] {0.1, 0.04, 0.03, 0.004, 0.04}) {
      Outcome<double[]> fit = fitter.run(route, fitter.design().penalty(lambda));
      double best = fitter(rows, spec, 1e-10, byHessians()).fit(lambda).last().objective();
      assertThat(fit.status()).isEqualTo(Status.OPTIMAL);
      assertThat(fit.last().objective() / best - 1).isBetween(-1e-10, 1e-8);
    }
  }

  /** With a rare class the optimum is the empty model, and all other rows rest on their kinks. */
  @ParameterizedTest
  @CsvSource({"HINGE, 0, 0.1", "HINGE, 0, 1e-3", "HINGE, 5, 0.1", "QUANTILE, 0, 0.01"})
  void secantsAndThenKinkStepsSolveAKinkedLoss(Families kind, double shift, double lambda) {
    for (int seed = 0; seed < 3; seed++) {
      Examples rows = levels(6000, shift, seed);
      Outcome<LinearModel> fit =
          fitter(rows, kind, 1e-6, bySecants(0, 300, false, new KinkBudget(1e6, 1e5, false)))
              .fit(lambda);
      assertThat(fit.status()).isEqualTo(Status.OPTIMAL);
      assertThat(meter.costs())
          .containsKey("fetch the rows at kinks")
          .doesNotContainKey("Hessian product");
      assertThat(fit.history()).allMatch(step -> step.objective() < 10);
      assertThat(
              fit.last().objective()
                  / fitter(rows, kind, 1e-6, byHessians()).fit(lambda).last().objective())
          .isCloseTo(1, within(2e-6));
    }
  }

  /** Ridges from 1 to 1e-6, on wide and tall data, with and without smoothing first. */
  @Test
  void kinkStepsAndHessiansAgreeOnRandomFits() {
    for (int seed = 0; seed < Integer.getInteger("seeds", 24); seed++) {
      Random draw = new Random(seed * 7919L);
      int width = 30 + draw.nextInt(100);
      double link = draw.nextDouble(0.95);
      double density = seed % 3 == 0 ? 1 : 0.1;
      Families kind = seed % 4 == 0 ? Families.QUANTILE : Families.HINGE;
      Examples rows =
          rows(
              (int) (width * Math.pow(10, draw.nextDouble(-0.3, 1.3))),
              seed,
              random -> {
                double[] x = Vectors.of(width, j -> random.nextGaussian());
                Arrays.parallelPrefix(x, (before, own) -> link * before + own);
                return Vectors.map(x, value -> random.nextDouble() < density ? value + 2 : 0);
              },
              (x, random) -> x[0] - x[9] + random.nextGaussian() > 0 ? 1 : 0);
      double lambda = Math.pow(10, -draw.nextDouble(6));
      KinkBudget room = new KinkBudget(1e6, 1e4, seed % 2 == 0);
      Outcome<LinearModel> fit =
          fitter(rows, kind, 1e-6, bySecants(1000, 300, false, room)).fit(lambda);
      assertThat(fit.status()).as("seed %d", seed).isEqualTo(Status.OPTIMAL);
      assertThat(
              fit.last().objective()
                  / fitter(rows, kind, 1e-6, byHessians()).fit(lambda).last().objective())
          .as("seed %d", seed)
          .isCloseTo(1, within(2e-6));
    }
  }

  @Test
  void secantsThatWouldNeverFinishLeaveTheirBudgetToAHessian() {
    Examples rows =
        rows(
            300,
            1,
            random -> {
              double[] x = Vectors.of(290, j -> random.nextGaussian());
              Arrays.parallelPrefix(x, (before, own) -> 0.95 * before + own);
              return x;
            },
            (x, random) -> x[0] + random.nextGaussian());
    Outcome<LinearModel> fit =
        fitter(rows, Families.SQUARED, 1e-6, bySecants(1000, 150, false, KinkBudget.NONE))
            .fit(1e-5);
    assertThat(fit.status()).isEqualTo(Status.OPTIMAL);
    assertThat(fit.last().iteration()).isBetween(20, 75);
  }

  /** The last column marks one row in so many, whose counts are all 0 if it separates them. */
  private static Examples counts(Families kind, int oneIn, boolean separates) {
    double most = kind == Families.LOGISTIC ? 1 : kind == Families.MULTINOMIAL ? 2 : 100;
    int[] marked = {0};
    return rows(
        200_000,
        oneIn,
        random ->
            Vectors.of(4, j -> j < 3 ? random.nextGaussian() : random.nextInt(oneIn) == 0 ? 1 : 0),
        (x, random) ->
            x[3] > 0
                ? (separates ? 0 : Math.min(most, marked[0]++ % 3))
                : Math.min(most, Math.floor(Math.exp(x[0] / 3) * random.nextExponential())));
  }

  @Test
  void aSampleCertifiesAFitWithoutAPenalty() {
    Examples rows = counts(Families.POISSON, 5, false);
    Outcome<LinearModel> fit = fitter(rows, Families.POISSON, 1e-6, plan -> plan).fit(0);
    assertThat(fit.status()).isEqualTo(Status.OPTIMAL);
    assertThat(meter.costs()).doesNotContainKey("line search");
    assertThat(fit.solution().coefficients()[0])
        .containsExactly(
            fitter(rows, Families.POISSON, 1e-11, byHessians()).fit(0).solution().coefficients()[0],
            within(1e-5));
  }

  @ParameterizedTest
  @CsvSource({
    "POISSON, 5",
    "POISSON, 1000",
    "POISSON, 50000",
    "LOGISTIC, 20000",
    "MULTINOMIAL, 20000",
    "TWEEDIE, 20000"
  })
  void noSeparatedRowsAreMissedHoweverRare(Families kind, int oneIn) {
    for (boolean samples : new boolean[] {true, false}) {
      UnaryOperator<Plan> plan = samples ? chosen -> chosen : byHessians();
      warnings.clear();
      assertThat(fitter(counts(kind, oneIn, false), kind, 1e-6, plan).fit(0).status())
          .isEqualTo(Status.OPTIMAL);
      assertThat(warnings).isEmpty();
      assertThat(fitter(counts(kind, oneIn, true), kind, 1e-6, plan).fit(0).status())
          .isEqualTo(Status.UNBOUNDED);
      assertThat(warnings).singleElement().asString().contains("separated from the rest by '3'");
    }
  }

  /** The bound keeps the optimum finite, but far from it the marked rows have no loss left. */
  @Test
  void aCoefficientThatOnlyRowsWithoutLossTellOfIsNamed() {
    Examples rows = counts(Families.POISSON, 50_000, true);
    ModelSpec free = ModelSpec.elasticNet(References.family(Families.POISSON), 0);
    ModelSpec bounded =
        new ModelSpec(
            free.loss(),
            0,
            true,
            true,
            Values.of(-1e4),
            free.upper(),
            free.penaltyFactors(),
            List.of(),
            0,
            List.of());
    assertThat(fitter(rows, bounded, 1e-6, plan -> plan).fit(0).status()).isEqualTo(Status.OPTIMAL);
    assertThat(warnings).singleElement().asString().contains("'3' are fitted without any loss");
  }
}
