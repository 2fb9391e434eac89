package io.proxark.internal.model;

import static io.proxark.internal.check.Checks.require;

import io.proxark.control.Status;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Families;
import io.proxark.internal.loss.Family;
import io.proxark.internal.stored.KeyTerms;
import io.proxark.internal.stored.Link;
import io.proxark.internal.stored.StoredModel;
import io.proxark.internal.terms.Schema;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A fitted model in the user's units.
 *
 * @param classes their names in order; empty for regression. Of two, the second is the positive
 *     one.
 * @param coefficients by output and feature. There is one output, or one for each class.
 */
public record LinearModel(
    Family loss,
    Features features,
    List<String> classes,
    double[][] coefficients,
    double[] intercepts)
    implements Serializable {

  public int outputs() {
    return intercepts.length;
  }

  public LinearModel with(double[][] others) {
    return new LinearModel(loss, features, classes, others, intercepts);
  }

  /** What it takes to read predictors η, in a size that can travel with a round. */
  public LinearModel withoutFeatures() {
    return new LinearModel(
        loss, new Features(0, 0, null), classes, new double[outputs()][0], intercepts);
  }

  /** The number of coefficients that are not zero. */
  public long nonzeros() {
    return Arrays.stream(coefficients).mapToLong(Vectors::nonzeros).sum();
  }

  /** A score for each class, from the predictors η. */
  public double[] scores(double[] eta) {
    return outputs() == 1 ? new double[] {-eta[0], eta[0]} : eta;
  }

  /** The probability of each class, from its {@link #scores}. */
  public double[] probabilities(double[] scores) {
    return Link.probabilities(outputs() == 1 ? new double[] {scores[1]} : scores);
  }

  /** The expected response, or the index of the class, from the predictors η. */
  public double predict(double[] eta) {
    return classes.isEmpty() ? loss.mean(eta[0]) : Link.classOf(eta);
  }

  /** The names of the outputs, if there are several. */
  public List<String> outputNames() {
    return outputs() > 1 ? classes : List.of();
  }

  public LinearModel withLoss(Family other) {
    return new LinearModel(other, features, classes, coefficients, intercepts);
  }

  public static LinearModel of(StoredModel stored) {
    Family loss = Families.named(stored.loss()).with(stored.parameter());
    Schema schema = stored.schema();
    Features features =
        schema.vector() == null || !schema.entries().isEmpty()
            ? Features.named(stored.featureNames(), Features.factors(schema.terms()))
            : new Features(stored.first(), stored.features(), null);
    require(
        loss.link() == stored.link(),
        "the model's loss and its link do not agree; its file is damaged");
    return new LinearModel(
        loss,
        features,
        loss.classifies() ? stored.classes() : List.of(),
        stored.coefficients(),
        stored.intercepts());
  }

  /** Shares of successes are predicted as the classes 0 and 1. */
  public StoredModel stored(Schema schema, List<KeyTerms> keys, @Nullable Status status) {
    return new StoredModel(
        Families.nameOf(loss),
        loss.parameter(),
        loss.link(),
        loss.link().classifies() && classes.isEmpty() ? List.of("0", "1") : classes,
        features.first(),
        coefficients,
        intercepts,
        schema,
        keys,
        status == null ? null : status.toString());
  }
}
