package io.proxark.internal.route;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.ExamplesBuilder;
import io.proxark.internal.data.Response;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.fit.CrossValidation;
import io.proxark.internal.fit.RegularizationPath;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Families;
import io.proxark.internal.loss.Logistic;
import io.proxark.internal.method.MethodKind;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.model.Traits;
import io.proxark.internal.newton.Budget;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.KinkBudget;
import io.proxark.internal.newton.SecantBudget;
import io.proxark.internal.newton.Sweep;
import io.proxark.internal.round.Memory;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.CurvedColumns;
import io.proxark.internal.rows.CurvedRows;
import io.proxark.internal.rows.RowModel;
import io.proxark.internal.rows.RowPass;
import io.proxark.internal.rows.Standardization;
import io.proxark.testing.References;
import io.proxark.testing.TestSpark;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What only larger data brings into play: joint passes along a path, and narrowed products. */
class LargeFitsTest {
  private static final int ROWS = 6000;

  private static Examples examples(Families kind, int columns, int perRow, long seed) {
    return examples(kind, ROWS, columns, perRow, seed);
  }

  private static Examples examples(Families kind, int count, int columns, int perRow, long seed) {
    Random random = new Random(seed);
    ExamplesBuilder rows = new ExamplesBuilder();
    for (int i = 0; i < count; i++) {
      int[] at =
          perRow == columns
              ? Columns.all(columns).indices()
              : random.ints(perRow, 0, columns).sorted().distinct().toArray();
      double common = random.nextGaussian();
      double[] values = Vectors.of(at.length, k -> 1 + common + random.nextGaussian());
      double signal = values[0] - values[1] / 2 + random.nextGaussian();
      rows.features().addSparse(at, values, at.length);
      rows.add(
          switch (kind) {
            case MULTINOMIAL -> signal < 0 ? 0 : signal < 1 ? 1 : 2;
            case LOGISTIC, HINGE -> signal > 0 ? 1 : 0;
            case POISSON -> Math.rint(Math.abs(signal));
            default -> signal;
          },
          i % 7 == 0 ? 0 : 0.5 + random.nextDouble(),
          kind == Families.MULTINOMIAL ? 0 : 0.1 * random.nextGaussian());
    }
    return rows.build(columns);
  }

  private static Fitter fitter(Examples examples, Families kind, Split split, Meter meter) {
    return fitter(
        new LocalPlatform(meter).of(List.of(examples)), examples.features().columns(), kind, split);
  }

  private static Fitter fitter(Engine<Examples> rows, int columns, Families kind, Split split) {
    TrainingData data = new TrainingData(rows, "data", summary -> new Features(0, columns, null));
    return new Fitter(
        data,
        ModelSpec.elasticNet(References.family(kind), 0.9),
        split,
        OptionalInt.of(2),
        new Loop(Options.defaults(), rows.platform().meter(), false));
  }

  @ParameterizedTest
  @EnumSource(names = {"SQUARED", "HUBER", "POISSON", "LOGISTIC", "MULTINOMIAL"})
  void aPathSharesItsRoundsAndMatchesSingleFits(Families kind) {
    Examples examples = examples(kind, 24, 24, 1);
    Meter meter = new Meter();
    RegularizationPath path =
        RegularizationPath.fit(
            fitter(examples, kind, Split.ROWS, meter), 60, OptionalDouble.of(1e-3));
    assertThat(path.status()).isEqualTo(Status.OPTIMAL);
    assertThat(path.fits()).hasSize(60);
    assertThat(meter.rounds()).isLessThan(80);
    Fitter single = fitter(examples, kind, Split.ROWS, new Meter());
    for (int k = 3; k < 60; k += 8) {
      assertThat(path.fits().get(k).last().objective())
          .isCloseTo(single.fit(path.lambdas()[k]).last().objective(), withinPercentage(2e-4));
    }
  }

  /** With and without a sketch of the correlations to start from. */
  @ParameterizedTest
  @CsvSource({"LOGISTIC, 0", "LOGISTIC, 8", "SQUARED, 8", "MULTINOMIAL, 8"})
  void secantsReachNewtonsOptimum(Families kind, int rank) {
    Examples examples = examples(kind, 40, 40, 3);
    Meter meter = new Meter();
    Budget budget =
        new Budget(
            1000,
            0,
            false,
            0,
            12,
            0,
            0,
            new SecantBudget(10, rank, 1, 200, false, false),
            KinkBudget.NONE);
    Outcome<LinearModel> learnt =
        new Fitter(
                new TrainingData(
                    new LocalPlatform(meter).of(List.of(examples)),
                    "data",
                    summary -> new Features(0, 40, null)),
                ModelSpec.elasticNet(References.family(kind), 0.9),
                Split.ROWS,
                OptionalInt.of(2),
                new Loop(Options.defaults(), meter, false),
                plan -> new Plan(Optional.empty(), "", Split.ROWS, budget, 1, 1, 0, 1))
            .fit(0.002);
    Outcome<LinearModel> newton = fitter(examples, kind, Split.ROWS, new Meter()).fit(0.002);
    assertThat(learnt.status()).isEqualTo(Status.OPTIMAL);
    assertThat(learnt.last().iteration()).isBetween(newton.last().iteration() + 1, 100);
    assertThat(learnt.last().objective())
        .isCloseTo(newton.last().objective(), withinPercentage(2e-4));
  }

  @Test
  void productsOnACopyOfTheWorkingSetGiveTheSameOptimum() {
    Examples examples = examples(Families.LOGISTIC, 60_000, 40, 2);
    SparkPlatform spark = TestSpark.platform();
    Meter meter = spark.meter();
    Fitter onSpark =
        fitter(
            spark.load(List.of(examples), (block, memory) -> block),
            60_000,
            Families.LOGISTIC,
            Split.ROWS);
    Outcome<LinearModel> narrowed = onSpark.fit(0.008);
    onSpark.design().data().close();
    Outcome<LinearModel> whole =
        fitter(examples, Families.LOGISTIC, Split.COLUMNS, new Meter()).fit(0.008);
    assertThat(meter.costs()).containsKeys("Hessian product", "fetch the working set");
    assertThat(narrowed.solution().nonzeros()).isBetween(1000L, 5000L);
    assertThat(List.of(narrowed.status(), whole.status())).containsOnly(Status.OPTIMAL);
    assertThat(narrowed.last().objective())
        .isCloseTo(whole.last().objective(), withinPercentage(2e-4));
  }

  /** Far more features than a Hessian can hold, with and without an L1 term. */
  @ParameterizedTest
  @CsvSource({"SQUARED, 0.002", "SQUARED, 0", "LOGISTIC, 0.002"})
  void aLongChainIsTiedExactly(Families kind, double lambda) {
    Outcome<LinearModel> fit = fused(examples(kind, 20_000, 40, 5), kind, 0.01).fit(lambda);
    assertThat(fit.status()).isEqualTo(Status.OPTIMAL);
    assertThat(Arrays.stream(fit.solution().coefficients()[0]).distinct().count())
        .isBetween(2L, 2000L);
  }

  /** The runs outnumber the rows on the way, so that conjugate gradients would crawl. */
  @Test
  void aChainOnFewRowsTakesFewSteps() {
    Outcome<LinearModel> fit =
        fused(examples(Families.POISSON, 80, 4000, 1400, 6), Families.POISSON, 0.01).fit(0.002);
    assertThat(fit.status()).isEqualTo(Status.OPTIMAL);
    assertThat(fit.last().iteration()).isLessThan(20);
  }

  private static Fitter fused(Examples examples, Families kind, double strength) {
    Fitter plain = fitter(examples, kind, Split.AUTO, new Meter());
    return new Fitter(
        plain.design().data(),
        ModelSpec.elasticNet(plain.design().spec().loss(), 1).coupledBy(strength, List.of()),
        Split.AUTO,
        OptionalInt.of(2),
        plain.loop());
  }

  /** The rows are many copies of one block, and only their summary is looked at. */
  @ParameterizedTest
  @CsvSource({"1, newton-alm", "400, parallel-ppa"})
  void slowRoundsGiveCouplingsToThePpa(int copies, String method) {
    ModelSpec net = ModelSpec.elasticNet(new Logistic(), 1);
    ModelSpec constrained =
        net.coupledBy(
            0, List.of(new ModelSpec.Constraint(new int[] {0, 1}, new double[] {1, 1}, 0, 0)));
    ExamplesBuilder rows = new ExamplesBuilder();
    Random random = new Random(1);
    for (int row = 0; row < 1000; row++) {
      int at = rows.features().reserveDense(100);
      System.arraycopy(random.doubles(100).toArray(), 0, rows.features().buffer(), at, 100);
      rows.add(row % 2, 1, 0);
    }
    try (TrainingData data =
        new TrainingData(
            new LocalPlatform().of(Collections.nCopies(copies, rows.build(100))),
            "data",
            summary -> new Features(0, 100, null))) {
      Function<ModelSpec, Plan> plan =
          spec -> Plan.of(new Design(data, spec), Traits.PLAIN, Options.defaults(), Split.AUTO, 1);
      assertThat(plan.apply(constrained).methodName()).isEqualTo(method);
      for (ModelSpec spec : List.of(net, net.coupledBy(0.01, List.of()))) {
        assertThat(plan.apply(spec).splitting()).isEmpty();
      }
    }
  }

  /** For rows of twelve entries. */
  private static KinkBudget room(double numbers) {
    return new KinkBudget(numbers, numbers / 13, numbers >= 1e6);
  }

  private static Outcome<LinearModel> fitWithRoom(
      List<Examples> blocks, ModelSpec spec, double fetched, double lambda, Meter meter) {
    Budget budget = new Budget(50, 10, false, 0, 12, 0, 0, SecantBudget.NONE, room(fetched));
    return fitWithin(budget, blocks, spec, lambda, meter);
  }

  private static Outcome<LinearModel> fitWithin(
      Budget budget, List<Examples> blocks, ModelSpec spec, double lambda, Meter meter) {
    Features features = new Features(0, blocks.get(0).features().columns(), null);
    return new Fitter(
            new TrainingData(new LocalPlatform(meter).of(blocks), "data", summary -> features),
            spec,
            Split.AUTO,
            OptionalInt.empty(),
            new Loop(Options.defaults(), meter, false),
            chosen -> new Plan(Optional.empty(), "", Split.ROWS, budget, 1, 1, 0, 1))
        .fit(lambda);
  }

  /** The rows hold 25,000 numbers, so there is room for all, for the near ones, or only at last. */
  @ParameterizedTest
  @CsvSource({"HINGE, 1e6", "HINGE, 12000", "HINGE, 5000", "QUANTILE, 1e6", "QUANTILE, 5000"})
  void stepsOnTheRowsNearTheirKinksReachTheOptimumOfNewtonsStepsInFewerRounds(
      Families kind, double room) {
    for (int seed = 0; seed < 6; seed++) {
      List<Examples> blocks =
          List.of(examples(kind, 1500, 300, 12, seed), examples(kind, 500, 300, 12, seed + 9));
      ModelSpec ridge = ModelSpec.elasticNet(References.family(kind), 0);
      double lambda = 0.01 * Math.pow(10, seed);
      Meter near = new Meter();
      Meter smoothed = new Meter();
      Outcome<LinearModel> found = fitWithRoom(blocks, ridge, room, lambda, near);
      Outcome<LinearModel> expected = fitWithRoom(blocks, ridge, 0, lambda, smoothed);
      assertThat(List.of(found.status(), expected.status())).containsOnly(Status.OPTIMAL);
      assertThat(near.costs()).containsKey("fetch the rows at kinks");
      assertThat(smoothed.costs()).doesNotContainKey("fetch the rows at kinks");
      assertThat(found.last().objective()).isCloseTo(expected.last().objective(), within(2e-6));
      assertThat(near.rounds()).isLessThan(smoothed.rounds() / 2);
    }
  }

  @Test
  void theyAreTakenUnderAWeakRidgeToo() {
    List<Examples> blocks = List.of(examples(Families.HINGE, 300, 300, 12, 1));
    ModelSpec ridge = ModelSpec.elasticNet(References.family(Families.HINGE), 0);
    Meter near = new Meter();
    Meter smoothed = new Meter();
    Outcome<LinearModel> found = fitWithRoom(blocks, ridge, 1e6, 1e-4, near);
    Outcome<LinearModel> expected = fitWithRoom(blocks, ridge, 0, 1e-4, smoothed);
    assertThat(List.of(found.status(), expected.status())).containsOnly(Status.OPTIMAL);
    assertThat(found.last().objective())
        .isCloseTo(expected.last().objective(), withinPercentage(2e-4));
    assertThat(near.costs()).containsKey("fetch the rows at kinks");
    assertThat(near.rounds()).isLessThan(smoothed.rounds() / 2);
  }

  @Test
  void onSparseDataTheyReplaceHessiansUnlessTheRowsNeverFit() {
    List<Examples> blocks = List.of(examples(Families.HINGE, 2000, 300, 12, 1));
    ModelSpec ridge = ModelSpec.elasticNet(References.family(Families.HINGE), 0);
    List<Double> objectives = new ArrayList<>();
    for (double room : new double[] {1e6, 100}) {
      Meter meter = new Meter();
      Budget budget = new Budget(1000, 10, false, 0, 12, 0, 0, SecantBudget.NONE, room(room));
      Outcome<LinearModel> fit = fitWithin(budget, blocks, ridge, 0.05, meter);
      assertThat(fit.status()).isEqualTo(Status.OPTIMAL);
      assertThat(meter.costs().containsKey("gradient and Hessian")).isEqualTo(room == 100);
      assertThat(meter.costs().containsKey("count the rows at kinks")).isEqualTo(room > 100);
      objectives.add(fit.last().objective());
    }
    assertThat(objectives.get(0)).isCloseTo(objectives.get(1), within(2e-6));
  }

  /** Rare levels of several fields that go together, so that many columns nearly repeat others. */
  private static Examples levels(long seed) {
    Random random = new Random(seed);
    ExamplesBuilder rows = new ExamplesBuilder();
    for (int i = 0; i < ROWS; i++) {
      int[] at = new int[20];
      double u = random.nextDouble();
      for (int f = 0; f < at.length; f++) {
        u = random.nextDouble() < 0.8 ? u : random.nextDouble();
        at[f] = 500 * f + (int) Math.pow(2 + 22 * f, u);
      }
      rows.features().addSparse(at, Vectors.filled(at.length, 1), at.length);
      rows.add(Arrays.stream(at).mapToDouble(Math::sin).sum() + random.nextGaussian(), 1, 0);
    }
    return rows.build(10_000);
  }

  @Test
  void secantsThatOvershootKinksGoOnWithShorterSteps() {
    Budget budget =
        new Budget(
            100,
            0,
            false,
            0,
            12,
            0,
            0,
            new SecantBudget(10, 0, 1, 200, false, false),
            KinkBudget.NONE);
    ModelSpec lasso = ModelSpec.elasticNet(References.family(Families.SQUARED), 1);
    for (int seed = 0; seed < 4; seed++) {
      Meter meter = new Meter();
      Outcome<LinearModel> fit = fitWithin(budget, List.of(levels(seed)), lasso, 0.01, meter);
      assertThat(fit.status()).isEqualTo(Status.OPTIMAL);
      assertThat(meter.costs()).doesNotContainKey("Hessian product");
    }
  }

  /**
   * By rows with no pass in a subproblem; by columns with a working set that stays on the blocks.
   */
  @ParameterizedTest
  @CsvSource({"ROWS, 2e6, 0, 30", "ROWS, 2e6, 5, 30", "COLUMNS, 0, 0, 300", "COLUMNS, 2e6, 0, 25"})
  void everyPlanOfThePpaReachesTheSameOptimum(
      Split split, double fetched, int localSteps, int mostRounds) {
    Examples examples = examples(Families.LOGISTIC, 300, 12, 4);
    Meter meter = new Meter();
    Plan plan =
        new Plan(
            Optional.of(MethodKind.PARALLEL_PPA),
            "",
            split,
            new Budget(1000, 0, false, 0, 12, fetched, fetched, SecantBudget.NONE, KinkBudget.NONE),
            1,
            1,
            localSteps,
            1);
    Outcome<LinearModel> forced =
        new Fitter(
                new TrainingData(
                    new LocalPlatform(meter).of(List.of(examples)),
                    "data",
                    summary -> new Features(0, 300, null)),
                ModelSpec.elasticNet(new Logistic(), 0.9),
                Split.AUTO,
                OptionalInt.of(6),
                new Loop(Options.defaults(), meter, false),
                chosen -> plan)
            .fit(0.01);
    assertThat(forced.status()).isEqualTo(Status.OPTIMAL);
    assertThat(meter.rounds()).isLessThan(mostRounds);
    assertThat(meter.costs().containsKey("iteration"))
        .isEqualTo(split == Split.ROWS || fetched == 0);
    assertThat(forced.last().objective())
        .isCloseTo(
            fitter(examples, Families.LOGISTIC, Split.ROWS, new Meter())
                .fit(0.01)
                .last()
                .objective(),
            withinPercentage(2e-4));
  }

  /** Each choice is one of cost, so all give one optimum; the rounds show which was made. */
  @ParameterizedTest
  @CsvSource({
    "ROWS,    1000, true,  12, 2e6, 0,   10, gradients along the path, Hessian product",
    "ROWS,    1000, false, 12, 2e6, 0,   1,  gradient and Hessian,     gradients along the path",
    "ROWS,    2,    true,  12, 0,   0,   1,  Hessian product,          fetch the working set",
    "ROWS,    2,    false, 1,  2e6, 100, 1,  fetch the working set,    gradients along the path",
    "COLUMNS, 1000, true,  12, 2e6, 0,   1,  price the columns,        gradient"
  })
  void everyPlanReachesTheSameOptimum(
      Split split,
      int largestHessian,
      boolean samples,
      int products,
      double fetched,
      int crowd,
      int lookahead,
      String made,
      String spared) {
    Examples examples = examples(Families.LOGISTIC, 24, 24, 4);
    Meter meter = new Meter();
    Plan plan =
        new Plan(
            Optional.empty(),
            "",
            split,
            new Budget(
                largestHessian,
                0,
                samples,
                crowd,
                products,
                fetched,
                fetched,
                SecantBudget.NONE,
                KinkBudget.NONE),
            lookahead,
            2,
            0,
            1);
    Fitter forced =
        new Fitter(
            new TrainingData(
                new LocalPlatform(meter).of(List.of(examples)),
                "data",
                summary -> new Features(0, 24, null)),
            ModelSpec.elasticNet(new Logistic(), 0.9),
            Split.AUTO,
            OptionalInt.of(2),
            new Loop(Options.defaults(), meter, false),
            chosen -> plan);
    Fitter usual = fitter(examples, Families.LOGISTIC, Split.AUTO, new Meter());
    RegularizationPath path = RegularizationPath.fit(forced, 5, OptionalDouble.of(0.01));
    assertThat(path.status()).isEqualTo(Status.OPTIMAL);
    assertThat(meter.costs()).containsKey(made).doesNotContainKey(spared);
    assertThat(path.fits().get(4).last().objective())
        .isCloseTo(usual.fit(path.lambdas()[4]).last().objective(), withinPercentage(2e-4));
    assertThat(
            CrossValidation.of(
                    forced,
                    path.lambdas(),
                    CrossValidation.folds(forced.rows(), forced.design().response(), 2, 0))
                .means())
        .containsExactly(
            CrossValidation.of(
                    usual,
                    path.lambdas(),
                    CrossValidation.folds(usual.rows(), usual.design().response(), 2, 0))
                .means(),
            within(1e-4));
  }

  @ParameterizedTest
  @EnumSource(names = {"LOGISTIC", "HINGE", "MULTINOMIAL"})
  void theFormedHessianItsProductsAndItsSweepsAgree(Families kind) {
    Examples examples = examples(kind == Families.HINGE ? Families.LOGISTIC : kind, 9, 8, 3);
    int outputs = kind == Families.MULTINOMIAL ? 3 : 1;
    Standardization units =
        new Standardization(
            Vectors.of(10, j -> (9 - j) * 0.1), Vectors.of(10, j -> 10 - j), outputs);
    int[] variables = Arrays.copyOf(new int[] {1, 4, 5, 9, 10, 14, 19, 29}, outputs == 1 ? 4 : 8);
    Response response = new Response(Vectors.of(Math.max(2, outputs), c -> c), outputs == 1, 0);
    RowModel model =
        new RowModel(References.family(kind).rowLoss(outputs, 1, 0), response, 1, null, false);
    RowPass pass =
        new RowPass(
            examples, new Memory(0), model, Coefficients.of(Vectors.of(10 * outputs, Math::sin)));
    DenseMatrix hessian =
        units.hessian(1e-3, pass.hessian(new HessianRequest(variables, 1)), variables);
    double[] move = Vectors.of(variables.length, k -> 3 * Math.cos(k));
    double[] expected = hessian.apply(move);

    CurvedRows rows = pass.curvedRows();
    assertThat(rows.weights().length < ROWS).isEqualTo(kind == Families.HINGE);
    double[] raw =
        rows.times(units.coefficients(Vectors.with(new double[units.size()], variables, move)));
    assertThat(Vectors.select(units.gradient(1e-3, raw), variables))
        .containsExactly(expected, within(1e-10));
    assertThat(Vectors.select(units.hessianDiagonal(1e-3, rows.diagonal()), variables))
        .containsExactly(hessian.diagonal(), within(1e-10));
    Sweep sweep =
        new CurvedColumns(rows, 1e-3, units, variables).sweep().shifted(2, variables.length);
    IntStream.range(0, move.length).forEach(j -> sweep.mover().move(j, move[j]));
    assertThat(Vectors.of(move.length, sweep.slope()))
        .containsExactly(Vectors.plus(expected, 2, move), within(1e-10));
  }
}
