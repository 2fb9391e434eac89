package io.proxark.internal.route;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.check.Names;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.ExamplesBuilder;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Families;
import io.proxark.internal.loss.KinkedLoss;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.newton.NewtonAlm;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Whatever the units, and whatever one row holds: a model that is called optimal is right. */
class CertificateTest {
  private static final int ROWS = 90;
  private static final int COLUMNS = 4;
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  /** The data is drawn in units of 1, and then handed to the solver in others. */
  private static final class Instance {
    final Families kind;
    final int outputs;
    final boolean ofResidual;
    final double[][] x = new double[ROWS][];
    final double[] y = new double[ROWS];
    final double[] weights;
    final double[] offsets;
    final double[] units;
    final double unit;
    final double parameter;
    final ModelSpec spec;
    final double lambda;
    final String remark;

    /** The units of the objective. */
    final double worth;

    Instance(Families kind, Random random) {
      this.kind = kind;
      outputs = kind == Families.MULTINOMIAL ? 3 : 1;
      ofResidual = List.of(Families.SQUARED, Families.HUBER, Families.QUANTILE).contains(kind);
      boolean classifies = kind.with(kind == Families.QUANTILE ? 0.5 : 1.5).classifies();
      units = Vectors.of(COLUMNS, j -> Math.pow(10, random.nextInt(13) - 6));
      double ofLabel = classifies ? 1 : Math.pow(10, random.nextInt(13) - 6);
      unit = ofResidual ? ofLabel : 1;
      parameter =
          switch (kind) {
            case QUANTILE -> 0.1 + 0.8 * random.nextDouble();
            case TWEEDIE -> 1.1 + 0.8 * random.nextDouble();
            case COX, WEIBULL, BINOMIAL -> 1;
            default -> ofLabel * (0.5 + random.nextDouble());
          };
      worth =
          switch (kind) {
            case SQUARED, HUBER -> ofLabel * ofLabel;
            case GAMMA, COX -> 1;
            case TWEEDIE -> Math.pow(ofLabel, 2 - parameter);
            default -> ofLabel;
          };
      boolean weighted =
          random.nextBoolean() || kind == Families.QUANTILE || kind == Families.HINGE;
      boolean shifted = outputs == 1 && random.nextBoolean();
      weights = Vectors.of(ROWS, i -> weighted ? Math.exp(random.nextGaussian()) : 1);
      offsets = Vectors.of(ROWS, i -> shifted ? 0.5 * unit * random.nextGaussian() : 0);
      double strength = random.nextInt(4) == 0 ? 0.01 : 1;
      double level = ofResidual && random.nextBoolean() ? 1000 : 0;
      for (int i = 0; i < ROWS; i++) {
        double common = random.nextGaussian();
        x[i] = Vectors.of(COLUMNS, j -> common + random.nextGaussian() + 20 * (j % 2));
        double signal = 0.5 * (x[i][0] - x[i][2]) + offsets[i] / unit;
        double noisy = strength * (signal + random.nextGaussian());
        y[i] =
            classifies
                ? (i < 9
                    ? i % (outputs > 1 ? 3 : 2)
                    : outputs > 1 && noisy > 0.7 * strength ? 2 : noisy > 0 ? 1 : 0)
                : ofLabel
                    * (ofResidual
                        ? level + noisy
                        : kind != Families.GAMMA
                                && kind != Families.COX
                                && strength == 1
                                && i % 9 == 8
                            ? 0
                            : Math.exp(noisy));
      }
      int wild = random.nextInt(3);
      if (wild == 1 && !classifies) {
        y[0] = ofLabel * Math.pow(10, ofResidual ? 6 + random.nextInt(7) : 4);
      } else if (wild == 2) {
        x[0][2] = (random.nextBoolean() ? 1 : -1) * Math.pow(10, 3 + random.nextInt(4));
      }
      int form = random.nextInt(7);
      lambda = form < 2 ? 0 : worth / unit * strength * Math.pow(10, -1 - 2 * random.nextDouble());
      double ratio = form == 2 && unit == 1 ? 0 : form == 3 && unit == 1 ? 0.5 : 1;
      spec =
          new ModelSpec(
              kind.with(parameter),
              ratio,
              true,
              true,
              Values.of(form == 4 || (form == 1 && outputs == 1) ? 0 : -INFINITY),
              Values.of(INFINITY),
              form == 5 ? Values.of(0, 1, 2, 0.5) : Values.of(1),
              form == 6 ? List.of(new int[] {0, 1}) : List.of(),
              0,
              List.of());
      remark =
          "form " + form + ", wild " + wild + ", label in " + ofLabel + ", strength " + strength;
    }

    Outcome<LinearModel> fit(String method, Split split, int blocks) {
      ExamplesBuilder rows = new ExamplesBuilder();
      for (int i = 0; i < ROWS; i++) {
        rows.features()
            .addSparse(Columns.all(COLUMNS).indices(), Vectors.times(units, x[i]), COLUMNS);
        rows.add(y[i], weights[i], offsets[i]);
      }
      Examples block = rows.build(COLUMNS);
      LocalPlatform platform = new LocalPlatform();
      Options options =
          Options.defaults().withMethod(method).withMaxIterations(600).withWarnings(text -> {});
      try (TrainingData data =
          new TrainingData(
              platform.of(
                  List.of(
                      kind == Families.COX
                          ? PartialLikelihood.of(y, weights).beside(block)
                          : block)),
              "data",
              summary -> new Features(0, COLUMNS, null))) {
        return new Fitter(
                data,
                spec,
                split,
                OptionalInt.of(blocks),
                new Loop(options, platform.meter(), false))
            .fit(lambda);
      }
    }

    double mean(IntToDoubleFunction value) {
      return Vectors.dot(weights, Vectors.of(ROWS, value)) / Vectors.sum(weights);
    }

    /** By output, the coefficients in units of 1 and then the intercept. */
    double[] variables(LinearModel model) {
      return Vectors.of(
          outputs * (COLUMNS + 1),
          v -> {
            int j = v % (COLUMNS + 1);
            return j == COLUMNS
                ? model.intercepts()[v / (COLUMNS + 1)]
                : model.coefficients()[v / (COLUMNS + 1)][j] * units[j];
          });
    }

    double[] form(int output, IntToDoubleFunction entry) {
      return Vectors.of(
          outputs * (COLUMNS + 1),
          v -> v / (COLUMNS + 1) == output ? entry.applyAsDouble(v % (COLUMNS + 1)) : 0);
    }

    /** A wild label of a robust loss is moved in, which leaves the minimizer and its digits. */
    Oracle oracle() {
      Oracle oracle = new Oracle(outputs * (COLUMNS + 1), unit);
      if (kind == Families.COX) {
        addPartialLikelihood(oracle);
      }
      for (int i = 0; kind != Families.COX && i < ROWS; i++) {
        double[] row = Vectors.concat(x[i], new double[] {1});
        double label =
            kind == Families.HUBER || kind == Families.QUANTILE
                ? Math.min(y[i], y[1] + 200 * unit)
                : y[i];
        oracle.add(
            weights[i] / Vectors.sum(weights),
            IntStream.range(0, outputs)
                .mapToObj(c -> form(c, j -> row[j]))
                .toArray(double[][]::new),
            offsets[i] - (ofResidual ? label : kind == Families.HINGE ? 2 * label - 1 : 0),
            kind == Families.QUANTILE || kind == Families.HINGE,
            excess(label));
      }
      for (int output = 0; output < outputs; output++) {
        addPenalty(oracle, output);
      }
      // What all classes have in common changes nothing, so the search holds it near zero.
      for (int column = 0; outputs > 1 && column <= COLUMNS; column++) {
        int j = column;
        if (j == COLUMNS || lambda * spec.penaltyFactors().at(j) == 0) {
          double[][] common = {
            Vectors.of(outputs * (COLUMNS + 1), v -> v % (COLUMNS + 1) == j ? 1 : 0)
          };
          oracle.add(
              1, common, 0, false, (t, mu, gradient) -> mu > 0 ? square().at(t, mu, gradient) : 0);
        }
      }
      return oracle;
    }

    /**
     * In the coefficients times their columns' largest entries, so that a difference moves no row
     * far.
     */
    void addPartialLikelihood(Oracle oracle) {
      PartialLikelihood loss = PartialLikelihood.of(y, weights);
      double[] sizes = Vectors.of(COLUMNS, j -> Vectors.maxAbs(Vectors.of(ROWS, i -> x[i][j])));
      DenseMatrix scaled = DenseMatrix.of(ROWS, COLUMNS, (i, j) -> x[i][j] / sizes[j]);
      oracle.add(
          1,
          IntStream.range(0, COLUMNS)
              .mapToObj(j -> form(0, k -> k == j ? sizes[j] : 0))
              .toArray(double[][]::new),
          0,
          false,
          (t, mu, gradient) -> {
            double[] slopes = new double[ROWS];
            double value = loss.at(Vectors.plus(scaled.apply(t), offsets), slopes);
            System.arraycopy(scaled.adjoint(slopes), 0, gradient, 0, COLUMNS);
            return value - loss.least();
          });
    }

    void addPenalty(Oracle oracle, int output) {
      double[][] scaled = new double[COLUMNS][];
      for (int column = 0; column < COLUMNS; column++) {
        int j = column;
        double centre = mean(i -> x[i][j]);
        double deviation = Math.sqrt(mean(i -> Math.pow(x[i][j] - centre, 2)));
        double weight = lambda * spec.penaltyFactors().at(j);
        scaled[j] = form(output, k -> k == j ? deviation : 0);
        if (spec.groups().isEmpty() || j > 1) {
          oracle.add(weight * spec.l1Ratio(), new double[][] {scaled[j]}, 0, true, Oracle::norm);
        }
        oracle.add(weight * (1 - spec.l1Ratio()), new double[][] {scaled[j]}, 0, false, square());
        if (spec.lower().at(0) == 0) {
          double pull =
              100
                  * (ofResidual
                      ? (kind == Families.SQUARED ? unit + y[0] : worth / unit)
                      : worth * Math.max(1, y[0] / (y[1] + 1e-300) / ROWS));
          oracle.add(Math.abs(pull), new double[][] {scaled[j]}, 0, true, Oracle.kink(-1, 0));
        }
      }
      if (!spec.groups().isEmpty()) {
        oracle.add(lambda * Math.sqrt(2), Arrays.copyOf(scaled, 2), 0, true, Oracle::norm);
      }
    }

    static Oracle.Piece square() {
      return scalar(t -> t * t / 2, t -> t);
    }

    static Oracle.Piece scalar(DoubleUnaryOperator value, DoubleUnaryOperator slope) {
      return (t, mu, gradient) -> {
        gradient[0] = slope.applyAsDouble(t[0]);
        return value.applyAsDouble(t[0]);
      };
    }

    /** The loss by its definition, less its least value. */
    Oracle.Piece excess(double label) {
      double sign = 2 * label - 1;
      double p = parameter;
      Oracle.Piece loss =
          switch (kind) {
            case COX, WEIBULL, BINOMIAL ->
                throw new IllegalArgumentException("the partial likelihood is no sum over rows");
            case SQUARED -> square();
            case HUBER ->
                scalar(
                    r -> Math.abs(r) <= p ? r * r / 2 : p * (Math.abs(r) - p / 2),
                    r -> Math.max(-p, Math.min(p, r)));
            case QUANTILE -> Oracle.kink(-p, 1 - p);
            case HINGE -> sign > 0 ? Oracle.kink(-1, 0) : Oracle.kink(0, 1);
            case SQUARED_HINGE ->
                scalar(
                    t -> Math.pow(Math.max(0, 1 - sign * t), 2),
                    t -> -2 * sign * Math.max(0, 1 - sign * t));
            case LOGISTIC ->
                scalar(
                    t -> Math.max(0, -sign * t) + Math.log1p(Math.exp(-Math.abs(t))),
                    t -> -sign / (1 + Math.exp(sign * t)));
            case POISSON -> scalar(t -> Math.exp(t) - label * t, t -> Math.exp(t) - label);
            case GAMMA -> scalar(t -> label * Math.exp(-t) + t, t -> 1 - label * Math.exp(-t));
            case TWEEDIE ->
                scalar(
                    t ->
                        Math.exp((2 - p) * t) / (2 - p)
                            - (label > 0 ? label * Math.exp((1 - p) * t) / (1 - p) : 0),
                    t -> Math.exp((2 - p) * t) - (label > 0 ? label * Math.exp((1 - p) * t) : 0));
            case NEGATIVE_BINOMIAL ->
                scalar(
                    t -> (label + p) * Math.log1p(Math.exp(t) / p) - label * t,
                    t -> (label + p) / (1 + p * Math.exp(-t)) - label);
            case MULTINOMIAL ->
                (t, mu, gradient) -> {
                  double top = Arrays.stream(t).max().orElseThrow();
                  double total = Arrays.stream(t).map(eta -> Math.exp(eta - top)).sum();
                  Arrays.setAll(gradient, c -> Math.exp(t[c] - top) / total - (c == label ? 1 : 0));
                  return top + Math.log(total) - t[(int) label];
                };
          };
      boolean counts = !ofResidual && !spec.loss().classifies() && label > 0;
      double least = counts ? loss.at(new double[] {Math.log(label)}, 0, new double[1]) : 0;
      return (t, mu, gradient) -> loss.at(t, mu, gradient) - least;
    }

    /** The coefficients, without what all classes have in common. */
    double[] slopes(double[] v) {
      return Vectors.of(
          outputs * COLUMNS, k -> v[k + k / COLUMNS] - (outputs > 1 ? v[k % COLUMNS] : 0));
    }
  }

  private static Random random(Families kind, int seed) {
    return new Random(new SplittableRandom(1000L * seed + Names.of(kind).hashCode()).nextLong());
  }

  /** The rounding of the gradient is then larger than a hundredth of λ. */
  @Test
  void aLabelThatDwarfsTheOthersDoesNotStallALasso() {
    for (int seed = 0; seed < 1200; seed++) {
      Instance instance = new Instance(Families.SQUARED, random(Families.SQUARED, seed));
      assertThat(instance.fit(NewtonAlm.NAME, Split.ROWS, 1 + seed % 3).status())
          .as("seed %d, %s", seed, instance.remark)
          .isEqualTo(Status.OPTIMAL);
    }
  }

  /** Adding the same to all classes changes nothing, so only rounding speaks in that direction. */
  @Test
  void roundingNeitherStallsAMultinomialFitNorMakesItUnbounded() {
    for (int seed = 0; seed < 1200; seed++) {
      Instance instance = new Instance(Families.MULTINOMIAL, random(Families.MULTINOMIAL, seed));
      assertThat(instance.fit(NewtonAlm.NAME, Split.ROWS, 1).status())
          .as("seed %d, %s", seed, instance.remark)
          .isEqualTo(Status.OPTIMAL);
    }
  }

  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.EXCLUDE,
      names = {"WEIBULL", "BINOMIAL"})
  void anOptimalModelIsRight(Families kind) {
    int draws = Integer.getInteger("seeds", 24);
    List<String> faults = new ArrayList<>();
    int open = 0;
    for (int seed = 0; seed < draws; seed++) {
      Random random = random(kind, seed);
      Instance instance = new Instance(kind, random);
      String method =
          seed % 3 > 0 || kind == Families.COX
              ? NewtonAlm.NAME
              : random.nextBoolean() ? "parallel-ppa" : "gr-ppa";
      Split split =
          method.equals(NewtonAlm.NAME)
                  || !(instance.spec.loss() instanceof KinkedLoss || instance.outputs > 1)
              ? random.nextBoolean() || kind == Families.COX ? Split.ROWS : Split.COLUMNS
              : Split.AUTO;
      Outcome<LinearModel> outcome = instance.fit(method, split, 1 + random.nextInt(3));
      String name =
          "seed "
              + seed
              + ", "
              + instance.remark
              + ", "
              + method
              + " by "
              + split
              + ", "
              + outcome.last();
      if (outcome.status() != Status.OPTIMAL) {
        open += method.equals(NewtonAlm.NAME) ? 4 : 1;

        if (outcome.status() != Status.ITERATION_LIMIT) {
          faults.add(outcome.status() + " at " + name);
        }
        continue;
      }
      Oracle oracle = instance.oracle();
      double[] ours = instance.variables(outcome.solution());
      double level =
          instance.ofResidual
              ? instance.y[1]
              : instance.spec.loss().classifies() ? 0 : Math.log(instance.mean(i -> instance.y[i]));
      double[] theirs = oracle.minimize(instance.form(0, j -> j == COLUMNS ? level : 0));
      double best = oracle.value(theirs);
      double error = (oracle.value(ours) - best) / best;
      double distance = Vectors.distance(instance.slopes(ours), instance.slopes(theirs));
      if (!(error <= outcome.last().gap() + 1e-9)
          || !(distance <= 0.01 * Vectors.norm(instance.slopes(theirs)) + 1e-6 * instance.unit)) {
        faults.add(
            "error "
                + error
                + ", distance "
                + distance
                + " of "
                + Vectors.norm(instance.slopes(theirs))
                + " at "
                + name);
      }
    }
    assertThat(faults).isEmpty();
    assertThat(open).as("limits, of which the default's count fourfold").isLessThan(draws / 4);
  }
}
