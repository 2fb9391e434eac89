package io.proxark.internal.fit;

import io.proxark.control.Status;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.route.Plan;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A fitted model with all that is reported of it.
 *
 * @param outcome of the fit at {@code lambda}, with the status and the effort of all solves
 * @param path null for a single λ
 * @param validation null if there was none
 * @param keys null if there are none
 * @param assessment null if the model was not scored
 * @param means of each feature
 * @param scales the spread of each feature
 */
public record FitResult(
    Outcome<LinearModel> outcome,
    double lambda,
    @Nullable RegularizationPath path,
    @Nullable CrossValidation validation,
    ByKey.@Nullable Found keys,
    @Nullable Assessment assessment,
    Plan plan,
    String engine,
    int blocks,
    String source,
    long rows,
    double[] means,
    double[] scales) {
  static FitResult of(
      Fitter fitter,
      Outcome<LinearModel> outcome,
      double lambda,
      @Nullable RegularizationPath path,
      @Nullable CrossValidation validation,
      ByKey.@Nullable Found keys,
      @Nullable Assessment assessment) {
    TrainingData data = fitter.design().data();
    Features features = data.features();
    return new FitResult(
        outcome,
        lambda,
        path,
        validation,
        keys,
        assessment,
        fitter.plan(),
        fitter.engine().platform().name(),
        fitter.engine().blocks(),
        data.source(),
        data.summary().rows(),
        Arrays.copyOfRange(
            data.summary().features().means(),
            Math.min(features.first(), data.summary().columns()),
            features.first() + features.count()),
        Vectors.of(features.count(), fitter.design()::scale));
  }

  public FitResult withStatus(Status status) {
    return new FitResult(
        outcome.withStatus(status),
        lambda,
        path,
        validation,
        keys,
        assessment,
        plan,
        engine,
        blocks,
        source,
        rows,
        means,
        scales);
  }

  public List<KeyTerms> keyTerms() {
    return keys == null ? List.of() : keys.terms();
  }
}
