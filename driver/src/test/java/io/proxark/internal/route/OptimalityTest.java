package io.proxark.internal.route;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.Functions;
import io.proxark.Operators;
import io.proxark.Problem;
import io.proxark.Result;
import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.ExamplesBuilder;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.function.GroupL2;
import io.proxark.internal.function.LossSum;
import io.proxark.internal.function.TotalVariation;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Families;
import io.proxark.internal.loss.KinkedLoss;
import io.proxark.internal.loss.Loss;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import io.proxark.spi.ConvexFunction;
import io.proxark.testing.References;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Random combinations of loss, penalty and layout. The objective is recomputed from its definition,
 * and compared with that of the same model stated as a general block problem.
 */
class OptimalityTest {
  private record Instance(
      DenseMatrix x,
      double[] y,
      double[] weights,
      double[] offsets,
      ModelSpec spec,
      double lambda) {
    static Instance random(Random random, Families kind) {
      int n = random.nextBoolean() ? 60 : 14;
      int d = n == 60 ? 7 : 20;
      double density = random.nextBoolean() ? 1 : 0.3;
      DenseMatrix x =
          DenseMatrix.of(
              n,
              d,
              (i, j) ->
                  random.nextDouble() < density || i == j % n
                      ? (1 + j % 3) * random.nextGaussian() + j % 2
                      : 0);
      double[] y =
          Vectors.of(
              n,
              i -> {
                double signal = x.get(i, 0) - x.get(i, 1) / 2 + random.nextGaussian();
                return kind == Families.MULTINOMIAL
                    ? (i < 3 ? i : signal < -1 ? 0 : signal < 0.5 ? 1 : 2)
                    : References.family(kind).classifies()
                        ? (i < 2 ? i : signal > 0 ? 1 : 0)
                        : kind == Families.GAMMA || kind == Families.COX
                            ? Math.abs(signal)
                            : References.family(kind).hasTail()
                                ? Math.rint(Math.abs(signal))
                                : signal;
              });
      boolean grouped = random.nextInt(3) == 0;
      boolean bounded = random.nextInt(3) == 0;
      ModelSpec spec =
          new ModelSpec(
              kind.with(
                  kind == Families.COX
                      ? 1
                      : kind == Families.QUANTILE ? 0.3 : kind == Families.TWEEDIE ? 1.3 : 0.7),
              new double[] {1, 0.5, 0}[random.nextInt(grouped ? 2 : 3)],
              random.nextBoolean(),
              random.nextInt(4) > 0 || kind == Families.COX,
              Values.of(bounded ? -0.1 * random.nextInt(2) : Double.NEGATIVE_INFINITY),
              Values.of(bounded ? 0.3 : Double.POSITIVE_INFINITY),
              random.nextBoolean()
                  ? Values.of(1)
                  : new Values(
                      Vectors.of(d, j -> j == 2 && n == 60 ? 0 : 0.5 + random.nextDouble())),
              grouped ? List.of(new int[] {0, 2, 3}, new int[] {1, 5}) : List.of(),
              random.nextInt(3) == 0 ? 0.03 : 0,
              random.nextInt(3) == 0
                  ? List.of(
                      new ModelSpec.Constraint(
                          new int[] {0, 1, 4},
                          new double[] {1, 2, 1},
                          0.1,
                          0.1 + 0.1 * random.nextInt(2)))
                  : List.of());
      boolean shifted = kind != Families.MULTINOMIAL && random.nextBoolean();
      return new Instance(
          x,
          y,
          Vectors.of(n, i -> i == 5 ? 0 : 0.5 + random.nextDouble()),
          Vectors.of(n, i -> shifted ? 0.3 * random.nextGaussian() : 0),
          spec,
          0.01 + 0.1 * random.nextDouble());
    }

    Outcome<LinearModel> fit(Split split, int blocks) {
      return fit(split, blocks, "auto");
    }

    Outcome<LinearModel> fit(Split split, int blocks, String method) {
      ExamplesBuilder rows = new ExamplesBuilder();
      for (int i = 0; i < y.length; i++) {
        int[] support = Vectors.support(x.row(i));
        rows.features().addSparse(support, Vectors.select(x.row(i), support), support.length);
        rows.add(y[i], weights[i], offsets[i]);
      }
      Examples block = rows.build(x.columns());
      LocalPlatform platform = new LocalPlatform();
      try (TrainingData data =
          new TrainingData(
              platform.of(
                  List.of(ranks() ? PartialLikelihood.of(y, weights).beside(block) : block)),
              "data",
              summary -> new Features(0, x.columns(), null))) {
        return new Fitter(
                data,
                spec,
                split,
                OptionalInt.of(blocks),
                new Loop(
                    Options.defaults().withMethod(method).withMaxIterations(1000),
                    platform.meter(),
                    false))
            .fit(lambda);
      }
    }

    boolean ranks() {
      return spec.loss().ignoresShifts();
    }

    double partialLikelihood(double[] withoutOffsets, double[] gradient) {
      return PartialLikelihood.of(y, weights).at(Vectors.plus(withoutOffsets, offsets), gradient);
    }

    double mean(IntToDoubleFunction value) {
      return Vectors.dot(weights, Vectors.of(y.length, value)) / Vectors.sum(weights);
    }

    double deviation(int j) {
      double centre = mean(i -> x.get(i, j));
      return spec.standardize() ? Math.sqrt(mean(i -> Math.pow(x.get(i, j) - centre, 2))) : 1;
    }

    int[] groupOf() {
      int[] groupOf = IntStream.range(0, x.columns()).toArray();
      spec.groups().forEach(group -> Arrays.stream(group).forEach(j -> groupOf[j] = group[0]));
      return groupOf;
    }

    /** What each coefficient is multiplied by inside its group's norm. */
    double[] sparseWeights() {
      int[] groupOf = groupOf();
      return Vectors.of(
          x.columns(),
          j ->
              lambda
                  * spec.l1Ratio()
                  * spec.penaltyFactors().at(j)
                  * deviation(j)
                  * Math.sqrt(
                      (double) Arrays.stream(groupOf).filter(g -> g == groupOf[j]).count()));
    }

    double[] ridgeRoots() {
      return Vectors.of(
          x.columns(),
          j ->
              Math.sqrt(lambda * (1 - spec.l1Ratio()) * spec.penaltyFactors().at(j))
                  * deviation(j));
    }

    double loss(double label, double[] eta) {
      double r = label - eta[0];
      double margin = (2 * label - 1) * eta[0];
      return switch (Families.named(Families.nameOf(spec.loss()))) {
        case GAMMA -> label * Math.exp(-eta[0]) + eta[0];
        case TWEEDIE -> Math.exp(0.7 * eta[0]) / 0.7 + label * Math.exp(-0.3 * eta[0]) / 0.3;
        case NEGATIVE_BINOMIAL ->
            (label + 0.7) * Math.log1p(Math.exp(eta[0]) / 0.7) - label * eta[0];
        case SQUARED -> r * r / 2;
        case HUBER -> Math.abs(r) <= 0.7 ? r * r / 2 : 0.7 * (Math.abs(r) - 0.35);
        case QUANTILE -> Math.max(0.3 * r, -0.7 * r);
        case POISSON -> Math.exp(eta[0]) - label * eta[0];
        case LOGISTIC -> Math.log1p(Math.exp(-margin));
        case HINGE -> Math.max(0, 1 - margin);
        case SQUARED_HINGE -> Math.pow(Math.max(0, 1 - margin), 2);
        case MULTINOMIAL -> Math.log(Vectors.sum(Vectors.map(eta, Math::exp))) - eta[(int) label];
        case COX, WEIBULL, BINOMIAL ->
            throw new IllegalArgumentException("this loss has a test of its own");
      };
    }

    double objective(LinearModel model) {
      double sum =
          ranks()
              ? partialLikelihood(x.apply(model.coefficients()[0]), new double[y.length])
              : mean(
                  i ->
                      loss(
                          y[i],
                          Vectors.of(
                              model.outputs(),
                              c ->
                                  model.intercepts()[c]
                                      + offsets[i]
                                      + Vectors.dot(x.row(i), model.coefficients()[c]))));
      for (double[] beta : model.coefficients()) {
        sum +=
            new GroupL2(groupOf(), 1).value(Vectors.times(sparseWeights(), beta))
                + Math.pow(Vectors.norm(Vectors.times(ridgeRoots(), beta)), 2) / 2;
        sum += new TotalVariation(spec.fused()).value(beta);
      }
      return sum;
    }

    /** Every term gets its own variables, tied to the coefficients by equations. */
    Result oracle(int outputs) {
      int d = x.columns();
      List<double[]> ties = new ArrayList<>();
      List<ConvexFunction> terms = new ArrayList<>();
      List<Integer> sizes = new ArrayList<>();
      BiConsumer<ConvexFunction, List<double[]>> term =
          (function, rows) -> {
            terms.add(function);
            sizes.add(rows.size());
            ties.addAll(rows);
          };
      BiFunction<Integer, double[], double[]> placed =
          (c, row) ->
              Vectors.of(
                  outputs * (d + 1),
                  v -> v / (d + 1) == c && v % (d + 1) < row.length ? row[v % (d + 1)] : 0);
      if (ranks()) {
        term.accept(
            Functions.smooth(this::partialLikelihood),
            IntStream.range(0, y.length).mapToObj(i -> placed.apply(0, x.row(i))).toList());
      }
      for (int i : ranks() ? new int[0] : Vectors.support(weights)) {
        double[] row = Vectors.concat(x.row(i), new double[] {spec.intercept() ? 1 : 0});
        term.accept(
            Functions.scale(rowLoss(i), weights[i] / Vectors.sum(weights)),
            IntStream.range(0, outputs).mapToObj(c -> placed.apply(c, row)).toList());
      }
      for (int output = 0; output < outputs; output++) {
        int c = output;
        Function<double[], List<double[]>> diagonal =
            scales ->
                IntStream.range(0, d)
                    .mapToObj(j -> placed.apply(c, Vectors.of(d, k -> k == j ? scales[j] : 0)))
                    .toList();
        term.accept(Functions.groupL2(groupOf(), 1), diagonal.apply(sparseWeights()));
        term.accept(Functions.squaredL2(1), diagonal.apply(ridgeRoots()));
        term.accept(Functions.totalVariation(spec.fused()), diagonal.apply(Vectors.filled(d, 1)));
        term.accept(
            Functions.box(spec.lower().values(), spec.upper().values()),
            diagonal.apply(Vectors.filled(d, 1)));
        for (ModelSpec.Constraint limit : spec.constraints()) {
          term.accept(
              Functions.box(new double[] {limit.lower()}, new double[] {limit.upper()}),
              List.of(
                  placed.apply(c, Vectors.with(new double[d], limit.features(), limit.weights()))));
        }
      }
      return Problem.minimize(
              io.proxark.Block.of(Functions.zero(), Operators.dense(ties.toArray(double[][]::new))),
              io.proxark.Block.of(
                  Functions.separableSum(
                      terms, sizes.stream().mapToInt(Integer::intValue).toArray()),
                  Operators.identity(ties.size(), -1)))
          .equalTo(new double[ties.size()])
          .solve(Options.defaults().withMethod("relaxed-admm").withTolerance(1e-5));
    }

    ConvexFunction rowLoss(int i) {
      if (spec.loss() instanceof Loss scalar) {
        return Functions.translate(
            new LossSum(
                scalar, Values.of(spec.loss().classifies() ? 2 * y[i] - 1 : y[i]), Values.of(1)),
            -offsets[i]);
      }
      return Functions.smooth(
          (eta, gradient) -> {
            double total = Vectors.sum(Vectors.map(eta, Math::exp));
            Arrays.setAll(gradient, c -> Math.exp(eta[c]) / total - (c == y[i] ? 1 : 0));
            return loss(y[i], eta);
          });
    }
  }

  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.EXCLUDE,
      names = {"WEIBULL", "BINOMIAL"})
  void everyCombinationIsOptimal(Families kind) {
    for (int seed = 0; seed < Integer.getInteger("seeds", 25); seed++) {
      Random random =
          new Random(new SplittableRandom(100L * seed + kind.toString().length()).nextLong());
      Instance instance = Instance.random(random, kind);
      Outcome<LinearModel> outcome =
          instance.fit(
              random.nextBoolean() || instance.ranks() ? Split.ROWS : Split.COLUMNS,
              1 + random.nextInt(4));
      String name = kind + ", seed " + seed + ", " + outcome.last();
      assertThat(outcome.status()).as(name).isEqualTo(Status.OPTIMAL);
      double objective = instance.objective(outcome.solution());
      assertThat(outcome.last().objective()).as(name).isCloseTo(objective, within(1e-10));
      for (double[] beta : outcome.solution().coefficients()) {
        assertThat(Arrays.stream(beta))
            .allMatch(
                value ->
                    value >= instance.spec.lower().at(0) && value <= instance.spec.upper().at(0));
        for (ModelSpec.Constraint limit : instance.spec.constraints()) {
          assertThat(Vectors.dot(limit.weights(), Vectors.select(beta, limit.features())))
              .isBetween(limit.lower() - 1e-5, limit.upper() + 1e-5);
        }
      }
      if (!(instance.spec.loss() instanceof KinkedLoss) && !instance.ranks()) {
        Outcome<LinearModel> byPpa =
            instance.fit(Split.ROWS, 1 + seed % 4, seed % 3 == 0 ? "gr-ppa" : "parallel-ppa");
        assertThat(byPpa.status()).as(name).isEqualTo(Status.OPTIMAL);
        assertThat(instance.objective(byPpa.solution()))
            .as(name)
            .isCloseTo(objective, withinPercentage(3e-4));
      }
      if (seed < (kind == Families.MULTINOMIAL ? 1 : kind == Families.COX ? 4 : 8)) {
        Result oracle = instance.oracle(outcome.solution().outputs());
        assertThat(oracle.status()).as(name).isEqualTo(Status.OPTIMAL);
        assertThat(objective).as(name).isCloseTo(oracle.objective(), withinPercentage(2e-3));
      }
    }
  }

  /** More active coefficients than the 1000 for which a Hessian of so little data is formed. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 0.05})
  void aLargeModelIsSolvedFromProductsAlone(double l1Ratio) {
    Random random = new Random(2);
    int d = 4000;
    DenseMatrix x = DenseMatrix.of(600, d, (i, j) -> random.nextInt(100) == 0 ? 1 : 0);
    ModelSpec spec = ModelSpec.elasticNet(Families.LOGISTIC.with(0), l1Ratio);
    Instance instance =
        new Instance(
            x,
            Vectors.of(600, i -> random.nextInt(2)),
            Vectors.filled(600, 1),
            new double[600],
            spec,
            0.02);
    Outcome<LinearModel> byRows = instance.fit(Split.ROWS, 2);
    assertThat(byRows.status()).isEqualTo(Status.OPTIMAL);
    assertThat(byRows.solution().nonzeros()).isGreaterThan(1000);
    assertThat(instance.objective(instance.fit(Split.COLUMNS, 3).solution()))
        .isCloseTo(byRows.last().objective(), withinPercentage(2e-4));
  }
}
