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
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A narrow table of least squares takes one pass after it is read, and has the same optimum. */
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
      rows.add(50 + x[0] - x[1] + x[3] / 9 + random.nextGaussian(), random.nextDouble(2), common);
    }
    return rows.build(WIDTH);
  }

  private static Run run(List<Examples> blocks, ModelSpec spec, double lambda, int scatterBelow) {
    Meter meter = new Meter();
    List<String> warnings = new ArrayList<>();
    Outcome<LinearModel> fit =
        new Fitter(
                new TrainingData(
                    new LocalPlatform(meter).of(blocks),
                    "data",
                    summary -> new Features(0, WIDTH, null),
                    false,
                    scatterBelow),
                spec,
                Split.ROWS,
                OptionalInt.empty(),
                new Loop(
                    Options.defaults().withTolerance(1e-8).withWarnings(warnings::add),
                    meter,
                    false))
            .fit(lambda);
    return new Run(fit, meter, warnings);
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
  void onePassCertifiesTheStart(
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
    assertThat(agreeing(BLOCKS, spec, lambda).meter.costs().get("gradient").rounds()).isOne();
  }

  @Test
  void constraintsTakeItsHessian() {
    ModelSpec.Constraint tie =
        new ModelSpec.Constraint(new int[] {0, 1}, new double[] {1, 1}, 1, 1);
    Run run =
        agreeing(BLOCKS, ModelSpec.elasticNet(new Squared(), 0).coupledBy(0, List.of(tie)), 0.1);
    double[] beta = run.fit.solution().coefficients()[0];
    assertThat(beta[0] + beta[1]).isCloseTo(1, within(1e-6));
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
    Run run = run(blocks, ModelSpec.elasticNet(new Squared(), 0), 0, Plan.FORMED_WHILE_READING);
    assertThat(run.fit.status()).isEqualTo(Status.OPTIMAL);
    assertThat(run.warnings).singleElement().asString().contains("'5', '6' are collinear");
  }
}
