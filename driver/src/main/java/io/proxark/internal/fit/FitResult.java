package io.proxark.internal.fit;

import io.proxark.control.Status;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.objective.Goodness;
import io.proxark.internal.objective.Inference;
import io.proxark.internal.objective.KeyReport;
import io.proxark.internal.route.Plan;
import io.proxark.internal.score.Assessment;
import io.proxark.internal.stored.StoredModel;
import io.proxark.internal.terms.Schema;
import org.jspecify.annotations.Nullable;

/**
 * A fitted model with all that is reported of it.
 *
 * @param outcome of the fit at {@code lambda}, with the status and the effort of all solves
 * @param path null for a single λ
 * @param validation null if there was none, and so with the next three
 * @param means of each feature
 * @param scales the spread of each feature
 */
public record FitResult(
    Outcome<LinearModel> outcome,
    Schema schema,
    double lambda,
    @Nullable RegularizationPath path,
    @Nullable CrossValidation validation,
    KeyReport keys,
    @Nullable Assessment assessment,
    @Nullable Goodness goodness,
    @Nullable Inference inference,
    Plan plan,
    String engine,
    int blocks,
    String source,
    long rows,
    double[] means,
    double[] scales) {

  /** Whether the coefficients of a fit that ended so mean anything. */
  static boolean hasSolution(Status status) {
    return status != Status.INFEASIBLE && status != Status.DIVERGED;
  }

  public LinearModel model() {
    return outcome.solution();
  }

  public StoredModel stored() {
    Schema fitted = schema.withKeys(keys.keys()).fitted(means, model().coefficients());
    return model().stored(fitted, keys.terms(), outcome.status());
  }
}
