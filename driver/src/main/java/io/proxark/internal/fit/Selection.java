package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import java.util.OptionalDouble;

/**
 * Which λ to fit at.
 *
 * @param lambda one value; if there is none, a path
 * @param lastRatio the path's last λ as a share of its first
 * @param folds 0 for no cross-validation, so that the model is the path's last
 * @param simplest whether to take the largest λ within one standard error, rather than the best
 */
public record Selection(
    OptionalDouble lambda,
    int pathLength,
    OptionalDouble lastRatio,
    int folds,
    long seed,
    boolean simplest) {
  public static final int PATH_LENGTH = 100;

  public Selection {
    lambda.ifPresent(value -> Checks.nonNegative("lambda", value));
    require(folds == 0 || folds >= 2, "cross-validation needs at least 2 folds, not {}", folds);
  }

  public static Selection at(double lambda) {
    return new Selection(OptionalDouble.of(lambda), 1, OptionalDouble.empty(), 0, 0, false);
  }
}
