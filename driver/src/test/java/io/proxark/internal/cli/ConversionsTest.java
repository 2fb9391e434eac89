package io.proxark.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.Run;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The conversions of λ in docs/fit.md, against coefficients from glmnet 4.1.6 and scikit-learn
 * 1.9.1.
 */
class ConversionsTest {
  private static final String DIABETES = "datasets/diabetes.csv";
  private static final double TARGET_DEVIATION = 77.00574586945044;

  @TempDir Path scratch;

  private void assertFits(String model, double l1, double l2, double... expected) {
    Run run =
        Run.of(
            scratch,
            "fit --tol 1e-12 --data "
                + model
                + " --lambda "
                + (l1 + l2)
                + " --l1-ratio "
                + l1 / (l1 + l2));
    assertThat(run.coefficients())
        .containsExactly(expected, within(1e-6 * Vectors.maxAbs(expected)));
  }

  /** With lambda = 2 and alpha = 0.4. */
  @Test
  void glmnetDividesOnlyAGaussianRidgeByTheDeviationOfTheResponse() {
    assertFits(
        DIABETES,
        0.8,
        1.2 / TARGET_DEVIATION,
        0,
        -19.06737333,
        5.568622375,
        1.028747348,
        -0.1632884218,
        0,
        -0.7569381018,
        1.103905467,
        46.1269274,
        0.2501256721);
    assertFits(
        DIABETES + " --loss poisson",
        0.8,
        1.2,
        0,
        -0.124291956,
        0.03398577577,
        0.006838586645,
        -0.0004813776889,
        0,
        -0.006839664643,
        0,
        0.2830471186,
        0.001201193441);
  }

  /**
   * ElasticNet(alpha=2, l1_ratio=0.4), Ridge(alpha=50) and LogisticRegression(C=0.2, l1_ratio=0.4).
   */
  @Test
  void scikitLearnDoesNotStandardize() {
    assertFits(
        DIABETES + " --no-standardize",
        0.8,
        1.2,
        -0.04402145536,
        -2.692138592,
        5.858576221,
        1.052769054,
        1.244494266,
        -1.350614813,
        -2.129491058,
        0,
        1.104758203,
        0.3643739447);
    assertFits(
        DIABETES + " --no-standardize",
        0,
        50.0 / 442,
        -0.02090028069,
        -14.52111916,
        6.051876396,
        1.098989715,
        0.7805459095,
        -0.9610948308,
        -1.668099473,
        2.48670058,
        13.29181872,
        0.3456611421);
    assertFits(
        "datasets/heart_scale.libsvm --loss logistic --no-standardize",
        0.4 / (0.2 * 270),
        0.6 / (0.2 * 270),
        0,
        0.377545803,
        0.7116113568,
        0.2582888054,
        0.04255895633,
        -0.1212297705,
        0.2678431018,
        -0.457393619,
        0.4156819635,
        0.5034604854,
        0.3579013732,
        1.068907394,
        0.685247276);
  }
}
