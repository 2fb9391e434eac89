package io.proxark.ml;

import io.proxark.internal.check.Checks;
import io.proxark.internal.data.Summary;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Family;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import java.util.List;
import org.apache.spark.ml.linalg.Matrix;
import org.jspecify.annotations.Nullable;

/**
 * MLlib's penalty: λ·(α·Σ s_j|β_j| + (1 − α)/(2δ)·Σ s_j²β_j²), with a coefficient of 0 for each
 * constant feature.
 *
 * @param standardizes whether s_j is the feature's standard deviation, and not 1
 * @param dividesByLabel whether δ is the label's standard deviation, and not 1
 */
record DropInPenalty(
    double lambda, double alpha, boolean intercept, boolean standardizes, boolean dividesByLabel) {
  /** The λ at which a model of {@link #spec} has this penalty. */
  static final double UNIT = 1;

  /**
   * @param unbiased whether a variance is that of a sample, as in MLlib's iterative solvers
   */
  ModelSpec spec(
      Family loss,
      TrainingData data,
      boolean unbiased,
      @Nullable Matrix lower,
      @Nullable Matrix upper) {
    Summary summary = data.summary();
    double correction = unbiased ? Math.sqrt(summary.besselFactor()) : 1;
    double scale = standardizes ? correction : 1;
    double deviation = correction * summary.response().deviation(0);
    double sparse = lambda * alpha * scale;
    double ridge =
        lambda * (1 - alpha) * scale * scale / (dividesByLabel && deviation > 0 ? deviation : 1);
    return new ModelSpec(
        loss,
        lambda > 0 ? sparse / (sparse + ridge) : 0,
        standardizes,
        intercept,
        bounds(data, lower, Double.NEGATIVE_INFINITY),
        bounds(data, upper, Double.POSITIVE_INFINITY),
        Values.of(sparse + ridge),
        List.of(),
        0,
        List.of());
  }

  ModelSpec spec(Family loss, TrainingData data, boolean unbiased) {
    return spec(loss, data, unbiased, null, null);
  }

  private static Values bounds(TrainingData data, @Nullable Matrix given, double none) {
    int count = data.features().count();
    if (count == 0) {
      return Values.of(none);
    }
    Checks.require(
        given == null || given.numCols() == count,
        "the bounds on the coefficients need a column for each of the {} features",
        count);
    double[] bounds =
        given == null
            ? Vectors.filled(count, none)
            : ModelParams.ofClasses(
                new io.proxark.internal.linalg.DenseMatrix(
                    given.numRows(), count, given.transpose().toArray()),
                data);
    return new Values(
        Vectors.of(
            bounds.length,
            k -> data.summary().features().deviation(k % count) > 0 ? bounds[k] : 0));
  }
}
