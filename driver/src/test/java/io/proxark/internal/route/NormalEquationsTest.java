package io.proxark.internal.route;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.data.Examples;
import io.proxark.internal.data.ExamplesBuilder;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Strip;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Squared;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.NormalEquations;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.newton.Point;
import io.proxark.internal.newton.Schedule;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A narrow table of least squares takes one pass at most after it is read, and has the same
 * optimum.
 */
class NormalEquationsTest {
  private static final int WIDTH = 30;

  /** Together they are too large for the driver. */
  private static final List<Examples> BLOCKS = List.of(rows(1), rows(2));

  private record Run(Outcome<LinearModel> fit, Meter meter, List<String> warnings) {}

  /** With weights and offsets, a column with a large mean, and a constant one. */
  private static Examples rows(int seed) {
    Random random = new Random(seed);
    ExamplesBuilder rows = new ExamplesBuilder();
    for (int i = 0; i < 35_000; i++) {
      double common = random.nextGaussian();
      double[] x = Vectors.of(WIDTH, j -> (1 + j) * (random.nextGaussian() + common + seed));
      x[3] += 1e3;
      x[4] = 7;
      int at = rows.features().reserveDense(WIDTH);
      System.arraycopy(x, 0, rows.features().buffer(), at, WIDTH);
      rows.add(
          50 + x[0] - x[1] + x[3] / 9 + random.nextGaussian(), random.nextDouble(0.5, 2), common);
    }
    return rows.build(WIDTH);
  }

  private static Run run(List<Examples> blocks, ModelSpec spec, double lambda, int scatterBelow) {
    return run(blocks, spec, lambda, scatterBelow, 1e-9);
  }

  private static Run run(
      List<Examples> blocks, ModelSpec spec, double lambda, int scatterBelow, double tolerance) {
    Meter meter = new Meter();
    List<String> warnings = new ArrayList<>();
    Options options = Options.defaults().withTolerance(tolerance).withWarnings(warnings::add);
    return new Run(fitter(blocks, spec, scatterBelow, options, meter).fit(lambda), meter, warnings);
  }

  private static Fitter fitter(
      List<Examples> blocks, ModelSpec spec, int scatterBelow, Options options, Meter meter) {
    return new Fitter(
        new TrainingData(
            new LocalPlatform(meter).of(blocks),
            "data",
            summary -> new Features(0, WIDTH, null),
            false,
            scatterBelow),
        spec,
        Split.ROWS,
        OptionalInt.empty(),
        new Loop(options, meter, false));
  }

  private static Run agreeing(List<Examples> blocks, ModelSpec spec, double lambda) {
    Run plain = run(blocks, spec, lambda, 0);
    Run direct = run(blocks, spec, lambda, Plan.FORMED_WHILE_READING);
    assertThat(plain.meter.costs()).containsKey("gradient and Hessian");
    assertThat(direct.meter.costs()).doesNotContainKeys("gradient and Hessian", "Hessian");
    assertThat(direct.fit.status()).isEqualTo(Status.OPTIMAL);
    assertThat(direct.fit.last().objective())
        .isCloseTo(plain.fit.last().objective(), withinPercentage(1e-5));
    assertThat(direct.warnings).isEqualTo(plain.warnings);
    return direct;
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0, true, true, -Infinity, 0",
    "0.1, 0, true, true, -Infinity, 0",
    "0.1, 1, true, true, -Infinity, 0",
    "0.1, 0.5, false, true, -Infinity, 0",
    "0.1, 0, true, false, -Infinity, 0",
    "0, 0, true, true, 0, 0",
    "0.01, 1, true, true, -Infinity, 0.1"
  })
  void aPassIsTakenOnlyIfRoundingNearsTheTolerance(
      double lambda,
      double l1Ratio,
      boolean standardize,
      boolean intercept,
      double lower,
      double fused) {
    ModelSpec spec =
        new ModelSpec(
            new Squared(),
            l1Ratio,
            standardize,
            intercept,
            Values.of(lower),
            Values.of(Double.POSITIVE_INFINITY),
            Values.of(1),
            List.of(),
            fused,
            List.of());
    Run tight = agreeing(BLOCKS, spec, lambda);
    assertThat(tight.meter.costs().get("gradient").rounds()).isOne();
    Run loose = run(BLOCKS, spec, lambda, Plan.FORMED_WHILE_READING, 1e-6);
    assertThat(loose.fit.status()).isEqualTo(Status.OPTIMAL);
    // Without an intercept the constant column is not centred, and repeats the column of ones.
    assertThat(loose.meter.costs().containsKey("gradient")).isEqualTo(!intercept);
    assertThat(loose.fit.last().objective())
        .isCloseTo(tight.fit.last().objective(), withinPercentage(1e-8));
    assertThat(loose.fit.last().gap())
        .isGreaterThanOrEqualTo(
            Math.abs(loose.fit.last().objective() / tight.fit.last().objective() - 1));
  }

  /**
   * One wild label makes up nearly all the loss, and must not enlarge what errors are measured by.
   */
  @ParameterizedTest
  @ValueSource(doubles = {0, 1e6})
  void itsPointsAreThoseOfAPass(double wild) {
    Examples first = rows(1);
    first.labels()[7] += wild;
    Fitter fitter =
        fitter(
            List.of(first, rows(2)),
            ModelSpec.elasticNet(new Squared(), 0),
            Plan.FORMED_WHILE_READING,
            Options.defaults(),
            new Meter());
    Design design = fitter.design();
    double[] x = Vectors.probe(WIDTH + 1);
    Point known = NormalEquations.of(design).orElseThrow().at(x, 1).orElseThrow();
    Point passed =
        fitter
            .loss(null)
            .over(fitter.rows(), fitter.plan().budget(), new Schedule(design.shape()), 0)
            .evaluate(x);
    assertThat(known.value()).isCloseTo(passed.value(), within(known.duality().slack()));
    assertThat(known.gradient())
        .containsExactly(passed.gradient(), within(1e-12 * passed.duality().slope()));
    assertThat(known.duality().slope()).isCloseTo(passed.duality().slope(), withinPercentage(1e-9));
    assertThat(known.duality().nearlyOne())
        .isCloseTo(passed.duality().nearlyOne(), withinPercentage(0.2));
    assertThat(known.duality().tame()).isPositive().isLessThan(passed.duality().tame());
  }

  @Test
  void constraintsNeedNoMoreRounds() {
    ModelSpec.Constraint tie =
        new ModelSpec.Constraint(new int[] {0, 1}, new double[] {1, 1}, 1, 1);
    ModelSpec spec = ModelSpec.elasticNet(new Squared(), 0).coupledBy(0, List.of(tie));
    Run run = agreeing(BLOCKS, spec, 0.1);
    double[] beta = run.fit.solution().coefficients()[0];
    assertThat(beta[0] + beta[1]).isCloseTo(1, within(1e-6));
    Run loose = run(BLOCKS, spec, 0.1, Plan.FORMED_WHILE_READING, 1e-6);
    assertThat(loose.fit.status()).isEqualTo(Status.OPTIMAL);
    assertThat(loose.meter.costs()).doesNotContainKey("gradient");
    assertThat(loose.fit.last().objective())
        .isCloseTo(run.fit.last().objective(), withinPercentage(1e-3));
  }

  @Test
  void columnsThatRepeatAreStillNamed() {
    List<Examples> blocks = List.of(rows(1), rows(2));
    for (Examples block : blocks) {
      for (Matrix tile : TiledMatrix.tilesOf(block.features())) {
        Strip dense = Strip.of(tile);
        for (int i = 0; i < dense.rows(); i++) {
          dense.values()[dense.start(i) + 6] = dense.values()[dense.start(i) + 5];
        }
      }
    }
    Run run =
        run(blocks, ModelSpec.elasticNet(new Squared(), 0), 0, Plan.FORMED_WHILE_READING, 1e-3);
    assertThat(run.meter.costs()).containsKey("gradient");
    assertThat(run.fit.status()).isEqualTo(Status.OPTIMAL);
    assertThat(run.warnings).singleElement().asString().contains("'5', '6' are collinear");
  }
}
