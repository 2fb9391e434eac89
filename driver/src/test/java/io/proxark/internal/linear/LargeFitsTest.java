package io.proxark.internal.linear;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.ExamplesBuilder;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Logistic;
import io.proxark.internal.penalty.Sweep;
import io.proxark.internal.round.Memory;
import io.proxark.internal.rows.Coefficients;
import io.proxark.internal.rows.CurvedColumns;
import io.proxark.internal.rows.CurvedRows;
import io.proxark.internal.rows.HessianRequest;
import io.proxark.internal.rows.LogisticRow;
import io.proxark.internal.rows.LossSums;
import io.proxark.internal.rows.Response;
import io.proxark.internal.rows.RowLoss;
import io.proxark.internal.rows.RowModel;
import io.proxark.internal.rows.RowPass;
import io.proxark.internal.rows.SmoothRow;
import io.proxark.internal.rows.Standardization;
import io.proxark.testing.TestSpark;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What only larger data brings into play: joint passes along a path, and narrowed products. */
class LargeFitsTest {
  private static final int ROWS = 6000;

  private static Examples examples(LossKind kind, int columns, int perRow, long seed) {
    Random random = new Random(seed);
    ExamplesBuilder rows = new ExamplesBuilder();
    for (int i = 0; i < ROWS; i++) {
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
            case LOGISTIC -> signal > 0 ? 1 : 0;
            case POISSON -> Math.rint(Math.abs(signal));
            default -> signal;
          },
          i % 7 == 0 ? 0 : 0.5 + random.nextDouble(),
          kind == LossKind.MULTINOMIAL ? 0 : 0.1 * random.nextGaussian());
    }
    return rows.build(columns);
  }

  private static Fitter fitter(Examples examples, LossKind kind, Split split, Meter meter) {
    return fitter(
        new LocalPlatform(meter).of(List.of(examples)), examples.features().columns(), kind, split);
  }

  private static Fitter fitter(Engine<Examples> rows, int columns, LossKind kind, Split split) {
    TrainingData data = new TrainingData(rows, "data", summary -> new Features(0, columns, null));
    return new Fitter(
        data,
        ModelSpec.elasticNet(LossChoice.of(kind, 1, 0.5), 0.9),
        split,
        OptionalInt.of(2),
        new Loop(Options.defaults(), rows.platform().meter(), false));
  }

  @ParameterizedTest
  @EnumSource(names = {"SQUARED", "HUBER", "POISSON", "LOGISTIC", "MULTINOMIAL"})
  void aPathSharesItsRoundsAndMatchesSingleFits(LossKind kind) {
    Examples examples = examples(kind, 24, 24, 1);
    Meter meter = new Meter();
    RegularizationPath path =
        RegularizationPath.fit(
            fitter(examples, kind, Split.ROWS, meter), 60, OptionalDouble.of(1e-3));
    assertThat(path.status()).isEqualTo(Status.OPTIMAL);
    assertThat(path.points()).hasSize(60);
    assertThat(meter.rounds()).isLessThan(80);
    Fitter single = fitter(examples, kind, Split.ROWS, new Meter());
    for (int k = 3; k < 60; k += 8) {
      RegularizationPath.Point point = path.points().get(k);
      assertThat(point.outcome().last().objective())
          .isCloseTo(single.fit(point.lambda()).last().objective(), withinPercentage(2e-4));
    }
  }

  @Test
  void productsOnACopyOfTheWorkingSetGiveTheSameOptimum() {
    Examples examples = examples(LossKind.LOGISTIC, 60_000, 40, 2);
    SparkPlatform spark = TestSpark.platform();
    Meter meter = spark.meter();
    Fitter onSpark =
        fitter(
            spark.load(List.of(examples), (block, memory) -> block),
            60_000,
            LossKind.LOGISTIC,
            Split.ROWS);
    Outcome<LinearModel> narrowed = onSpark.fit(0.008);
    onSpark.design().data().close();
    Outcome<LinearModel> whole =
        fitter(examples, LossKind.LOGISTIC, Split.COLUMNS, new Meter()).fit(0.008);
    assertThat(meter.costs()).containsKeys("Hessian product", "fetch the working set");
    assertThat(narrowed.solution().nonzeros()).isBetween(1000L, 5000L);
    assertThat(List.of(narrowed.status(), whole.status())).containsOnly(Status.OPTIMAL);
    assertThat(narrowed.last().objective())
        .isCloseTo(whole.last().objective(), withinPercentage(2e-4));
  }

  @Test
  void theLogisticShortcutsAgreeWithTheDefinition() {
    RowLoss quick = new LogisticRow();
    RowLoss plain = new SmoothRow(new Logistic());
    RowLoss.Terms ours = new RowLoss.Terms(1);
    RowLoss.Terms theirs = new RowLoss.Terms(1);
    for (int k = -400; k <= 400; k++) {
      double[] eta = {k * Math.abs(k) / 2000.0};
      double y = k % 2 == 0 ? 1 : -1;
      quick.evaluate(y, eta, 0, ours);
      plain.evaluate(y, eta, 0, theirs);
      assertThat(new double[] {ours.value, ours.slope[0], ours.curvature[0]})
          .containsExactly(
              new double[] {theirs.value, theirs.slope[0], theirs.curvature[0]}, within(1e-14));
      double exact = plain.conjugate(y, theirs.slope, LossSums.NEARLY_ONE);
      assertThat(quick.conjugateNear(y, eta, ours, LossSums.NEARLY_ONE))
          .isBetween(exact - 1e-13, exact + 3e-6);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"LOGISTIC", "HINGE", "MULTINOMIAL"})
  void theFormedHessianItsProductsAndItsSweepsAgree(LossKind kind) {
    Examples examples = examples(kind == LossKind.HINGE ? LossKind.LOGISTIC : kind, 9, 8, 3);
    int outputs = kind == LossKind.MULTINOMIAL ? 3 : 1;
    Standardization units =
        new Standardization(
            Vectors.of(10, j -> (9 - j) * 0.1), Vectors.of(10, j -> 10 - j), outputs);
    int[] variables = Arrays.copyOf(new int[] {1, 4, 5, 9, 10, 14, 19, 29}, outputs == 1 ? 4 : 8);
    Response response = new Response(Vectors.of(Math.max(2, outputs), c -> c), outputs == 1, 0);
    RowModel model =
        new RowModel(LossChoice.of(kind, 1, 0.5).rowLoss(outputs, 1, 0), response, null, false);
    RowPass pass =
        new RowPass(
            examples, new Memory(0), model, Coefficients.of(Vectors.of(10 * outputs, Math::sin)));
    DenseMatrix hessian =
        units.hessian(1e-3, pass.hessian(new HessianRequest(variables, 1)), variables);
    double[] move = Vectors.of(variables.length, k -> 3 * Math.cos(k));
    double[] expected = hessian.apply(move);

    CurvedRows rows = pass.curvedRows();
    assertThat(rows.weights().length < ROWS).isEqualTo(kind == LossKind.HINGE);
    double[] raw =
        rows.times(units.coefficients(Vectors.with(new double[units.size()], variables, move)));
    assertThat(Vectors.select(units.gradient(1e-3, raw), variables))
        .containsExactly(expected, within(1e-10));
    assertThat(Vectors.select(units.hessianDiagonal(1e-3, rows.diagonal()), variables))
        .containsExactly(hessian.diagonal(), within(1e-10));
    Sweep sweep =
        new CurvedColumns(rows, 1e-3, units, variables).sweep().shifted(2, variables.length);
    IntStream.range(0, move.length).forEach(j -> sweep.move(j, move[j]));
    assertThat(Vectors.of(move.length, sweep::slope))
        .containsExactly(Vectors.plus(expected, 2, move), within(1e-10));
  }
}
