package io.proxark.internal.cli;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.fit.FeatureFiles;
import io.proxark.internal.function.Values;
import io.proxark.internal.io.Storage;
import io.proxark.internal.linear.Features;
import io.proxark.internal.linear.LossChoice;
import io.proxark.internal.linear.LossKind;
import io.proxark.internal.linear.ModelSpec;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code fit} that state the model. */
final class ModelOptions {
  @Option(
      names = "--loss",
      completionCandidates = CompletionCommand.Losses.class,
      paramLabel = "LOSS",
      description =
          "squared (default), huber, quantile, poisson, logistic, multinomial, hinge or"
              + " squared-hinge.")
  String loss = "squared";

  @Option(
      names = "--huber-delta",
      paramLabel = "D",
      description = "Where the huber loss turns linear. Default: 1.")
  @Nullable Double huberDelta;

  @Option(
      names = "--quantile",
      paramLabel = "Q",
      description = "The quantile of the quantile loss. Default: 0.5.")
  @Nullable Double quantile;

  @Option(
      names = "--l1-ratio",
      paramLabel = "A",
      description = "1 is the lasso (default), 0 is ridge, and between is the elastic net.")
  double l1Ratio = 1;

  @Option(
      names = "--groups",
      paramLabel = "FILE",
      description = "CSV of feature,group: features that enter the model together.")
  @Nullable String groups;

  @Option(
      names = "--penalty-factors",
      paramLabel = "FILE",
      description = "CSV of feature,factor; 0 leaves a feature free.")
  @Nullable String penaltyFactors;

  @Option(
      names = "--fused",
      paramLabel = "F",
      description = "The penalty on differences of neighbouring coefficients.")
  double fused;

  @Option(names = "--lower", paramLabel = "X", description = "A lower bound on every coefficient.")
  double lower = Double.NEGATIVE_INFINITY;

  @Option(names = "--upper", paramLabel = "X", description = "An upper bound on every coefficient.")
  double upper = Double.POSITIVE_INFINITY;

  @Option(
      names = "--constraints",
      paramLabel = "FILE",
      description = "CSV of feature names, lower, upper: a linear constraint in each row.")
  @Nullable String constraints;

  @Option(
      names = "--no-standardize",
      description = "Penalize the coefficients in the data's own units.")
  boolean raw;

  @Option(names = "--no-intercept", description = "Fit no intercept.")
  boolean noIntercept;

  /** The loss, after a check of all that can be checked before the data is read. */
  LossChoice checkedLoss() {
    LossKind kind = LossKind.named(loss);
    require(
        huberDelta == null || kind == LossKind.HUBER,
        "--huber-delta has no meaning with the {} loss. Add --loss huber",
        kind);
    require(
        quantile == null || kind == LossKind.QUANTILE,
        "--quantile has no meaning with the {} loss. Add --loss quantile",
        kind);
    require(
        quantile == null || (quantile > 0 && quantile < 1),
        "--quantile must be above 0 and below 1, but is {}",
        quantile);
    require(
        l1Ratio >= 0 && l1Ratio <= 1, "--l1-ratio must lie between 0 and 1, but is {}", l1Ratio);
    require(lower <= upper, "--lower {} must not be above --upper {}", lower, upper);
    Checks.nonNegative("--fused", fused);
    return LossChoice.of(
        kind,
        huberDelta == null ? 1 : Checks.positive("--huber-delta", huberDelta),
        quantile == null ? 0.5 : quantile);
  }

  ModelSpec toSpec(Storage storage, Features features) {
    FeatureFiles files = new FeatureFiles(storage, features);
    return new ModelSpec(
        checkedLoss(),
        l1Ratio,
        !raw,
        !noIntercept,
        Values.of(lower),
        Values.of(upper),
        penaltyFactors == null ? Values.of(1) : files.factors(penaltyFactors),
        groups == null ? List.of() : files.groups(groups),
        fused,
        constraints == null ? List.of() : files.constraints(constraints));
  }
}
