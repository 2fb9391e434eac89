package io.proxark.internal.model;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Family;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A model but for its λ. Arrays are by feature, and limits are in the data's own units.
 *
 * @param lower one bound for all features, one for each, or one for each class and feature
 * @param groups disjoint and ascending
 */
public record ModelSpec(
    Family loss,
    double l1Ratio,
    boolean standardize,
    boolean intercept,
    Values lower,
    Values upper,
    Values penaltyFactors,
    List<int[]> groups,
    double fused,
    List<Constraint> constraints) {

  /** lower ≤ cᵀβ ≤ upper, where c has the given weights on the given features. */
  public record Constraint(int[] features, double[] weights, double lower, double upper) {
    public Constraint {
      Checks.finite("a constraint", weights);
      require(!Double.isNaN(lower) && !Double.isNaN(upper), "a constraint's limit is not a number");
    }
  }

  public ModelSpec {
    require(
        l1Ratio >= 0 && l1Ratio <= 1, "the L1 ratio must lie between 0 and 1, but is {}", l1Ratio);
    Checks.nonNegative("the fused penalty", fused);
    Arrays.stream(penaltyFactors.values())
        .forEach(factor -> Checks.nonNegative("a penalty factor", factor));
    require(
        groups.isEmpty() || l1Ratio > 0,
        "groups act on the L1 part of the penalty, and an L1 ratio of 0 has none. Raise the ratio,"
            + " or leave the groups out");
  }

  /** The elastic net with an intercept, standardized, and with nothing else. */
  public static ModelSpec elasticNet(Family loss, double l1Ratio) {
    return new ModelSpec(
        loss,
        l1Ratio,
        true,
        true,
        Values.of(Double.NEGATIVE_INFINITY),
        Values.of(Double.POSITIVE_INFINITY),
        Values.of(1),
        List.of(),
        0,
        List.of());
  }

  /**
   * The levels of a factor add up to the intercept, so if nothing else settles them at this λ, the
   * first that has rows is held at 0, as in R. Without an intercept, one such factor stands for it.
   */
  public ModelSpec withBaseLevels(TrainingData data, boolean penalized) {
    double[] means = data.summary().features().means();
    boolean bounded =
        Stream.of(lower, upper)
            .flatMapToDouble(bounds -> Arrays.stream(bounds.values()))
            .anyMatch(Double::isFinite);
    int[] bases =
        data.features().factors().stream()
            .filter(factor -> !bounded && !isCoupled())
            .filter(
                factor ->
                    !penalized
                        || IntStream.range(factor.from(), factor.to())
                            .allMatch(f -> penaltyFactors.at(f) == 0))
            .flatMapToInt(
                factor ->
                    IntStream.range(factor.from(), factor.to()).filter(f -> means[f] > 0).limit(1))
            .skip(intercept ? 0 : 1)
            .toArray();
    return holdingAtZero(bases, data.features().count());
  }

  /** With these of so many features held at 0, and no other bound. */
  private ModelSpec holdingAtZero(int[] features, int count) {
    double[] limits =
        Vectors.with(
            Vectors.filled(count, Double.POSITIVE_INFINITY), features, new double[features.length]);
    return features.length == 0
        ? this
        : new ModelSpec(
            loss,
            l1Ratio,
            standardize,
            intercept,
            new Values(Vectors.times(-1, limits)),
            new Values(limits),
            penaltyFactors,
            groups,
            fused,
            constraints);
  }

  public ModelSpec coupledBy(double strength, List<Constraint> limits) {
    return new ModelSpec(
        loss,
        l1Ratio,
        standardize,
        intercept,
        lower,
        upper,
        penaltyFactors,
        groups,
        strength,
        limits);
  }

  /** Whether some term involves several features that are not a group. */
  public boolean isCoupled() {
    return fused > 0 || !constraints.isEmpty();
  }

  /** Whether the fused term is part of the prox. Beside groups that has no closed form. */
  public boolean isChained() {
    return fused > 0 && groups.isEmpty();
  }

  /** Whether some term is left to {@link Couplings}. */
  public boolean hasCouplings() {
    return (fused > 0 && !isChained()) || !constraints.isEmpty();
  }
}
