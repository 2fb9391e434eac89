package io.proxark.internal.route;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.ExamplesBuilder;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Families;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.testing.References;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A start from a sample must spare passes where it can, and change no optimum where it cannot. */
class PilotTest {
  private static final int ROWS = 60_000;
  private static final int STRIDE = 20;

  private record Run(Outcome<LinearModel> fit, long passes, long fetches) {}

  /** Gives a row its features, and returns its label and its weight. */
  private interface Change {
    double[] of(int row, double[] x, double label);
  }

  private static Examples rows(Families kind, Change change) {
    Random random = new Random(3);
    ExamplesBuilder rows = new ExamplesBuilder();
    for (int i = 0; i < ROWS; i++) {
      double[] x = Vectors.of(6, j -> random.nextGaussian());
      double eta = x[0] - x[1] + x[2] / 2;
      double noisy = 2 * eta + random.nextGaussian();
      double label =
          switch (kind) {
            case LOGISTIC -> noisy > 0 ? 1 : 0;
            case MULTINOMIAL -> noisy > 1 ? 2 : noisy > -1 ? 1 : 0;
            default -> Math.ceil(Math.exp(eta) * random.nextExponential());
          };
      double[] own = change.of(i, x, label);
      rows.features().addSparse(Columns.all(6).indices(), x, 6);
      rows.add(own[0], own[1], 0);
    }
    return rows.build(6);
  }

  private static Run run(Examples rows, Families kind, double lambda, int stride) {
    Meter meter = new Meter();
    Outcome<LinearModel> fit =
        new Fitter(
                new TrainingData(
                    new LocalPlatform(meter).of(List.of(rows)),
                    "data",
                    summary -> new Features(0, 6, null)),
                ModelSpec.elasticNet(References.family(kind), 0.5),
                Split.ROWS,
                OptionalInt.empty(),
                new Loop(Options.defaults().withTolerance(1e-8), meter, false),
                plan -> new Plan(Optional.empty(), "", Split.ROWS, plan.budget(), 1, 1, 0, stride))
            .fit(lambda);
    Meter.Cost fetches = meter.costs().get("fetch a sample");
    long fetched = fetches == null ? 0 : fetches.rounds();
    return new Run(fit, meter.rounds() - fetched, fetched);
  }

  /** Returns the passes that the pilot spared. */
  private static long spared(Examples rows, Families kind, double lambda) {
    Run plain = run(rows, kind, lambda, 1);
    Run piloted = run(rows, kind, lambda, STRIDE);
    assertThat(List.of(plain.fetches, piloted.fetches)).containsExactly(0L, 1L);
    assertThat(piloted.fit.status()).isEqualTo(Status.OPTIMAL);
    assertThat(piloted.fit.last().objective())
        .isCloseTo(plain.fit.last().objective(), withinPercentage(1e-5));
    return plain.passes - piloted.passes;
  }

  @ParameterizedTest
  @CsvSource({"LOGISTIC, 0", "LOGISTIC, 0.001", "POISSON, 0", "MULTINOMIAL, 0.001"})
  void itSparesPasses(Families kind, double lambda) {
    assertThat(spared(rows(kind, (i, x, y) -> new double[] {y, 1}), kind, lambda)).isGreaterThan(1);
  }

  @Test
  void aRowThatItMissedCostsOnePass() {
    Examples rows =
        rows(
            Families.POISSON,
            (i, x, y) -> {
              x[0] = i == 1 ? 800 : x[0];
              return new double[] {y, 1};
            });
    assertThat(HessianRequest.isSampled(1, STRIDE)).isFalse();
    assertThat(spared(rows, Families.POISSON, 0)).isEqualTo(-1);
  }

  @Test
  void aSampleWithoutWeightIsLeftAside() {
    Examples rows =
        rows(
            Families.LOGISTIC,
            (i, x, y) -> new double[] {y, HessianRequest.isSampled(i, STRIDE) ? 0 : 1});
    assertThat(spared(rows, Families.LOGISTIC, 0)).isZero();
  }

  @Test
  void aSampleThatLacksAClassDoesNoHarm() {
    Examples rows =
        rows(
            Families.LOGISTIC,
            (i, x, y) ->
                new double[] {i % 50 == 0 && !HessianRequest.isSampled(i, STRIDE) ? y : 0, 1});
    assertThat(spared(rows, Families.LOGISTIC, 0)).isBetween(-1L, 0L);
  }

  @Test
  void aGainThatMayBeNoiseIsNotFollowed() {
    Random random = new Random(1);
    Examples rows = rows(Families.LOGISTIC, (i, x, y) -> new double[] {random.nextInt(2), 1});
    assertThat(spared(rows, Families.LOGISTIC, 0)).isZero();
  }
}
