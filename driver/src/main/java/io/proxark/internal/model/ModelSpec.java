package io.proxark.internal.model;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.function.Values;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Family;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * A model but for its λ. Arrays are by feature, and limits are in the data's own units.
 *
 * @param lower one bound for all features, one for each, or one for each class and feature
 * @param groups disjoint and ascending
 * @param fused the penalty on the differences along all chains
 * @param chains by feature, a penalty on its difference from the next; empty for none
 * @param estimatesTheta whether the loss's parameter is only a first guess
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
    List<Constraint> constraints,
    double[] chains,
    boolean estimatesTheta) {

  public ModelSpec(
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
    this(
        loss,
        l1Ratio,
        standardize,
        intercept,
        lower,
        upper,
        penaltyFactors,
        groups,
        fused,
        constraints,
        new double[0],
        false);
  }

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

  /** Whether some coefficient has a bound, other than one that holds it at 0. */
  public boolean isBounded() {
    int count = Math.max(lower.values().length, upper.values().length);
    return IntStream.range(0, count)
        .anyMatch(
            f -> {
              double low = lower.values()[f % lower.values().length];
              double high = upper.values()[f % upper.values().length];
              return (Double.isFinite(low) || Double.isFinite(high)) && (low != 0 || high != 0);
            });
  }

  /** With some of so many features also held between two limits. */
  public ModelSpec within(int[] features, int count, double low, double high) {
    if (features.length == 0) {
      return this;
    }
    double[] lows = Vectors.of(count, lower::at);
    double[] highs = Vectors.of(count, upper::at);
    for (int f : features) {
      lows[f] = Math.max(lows[f], low);
      highs[f] = Math.min(highs[f], high);
    }
    return with(new Values(lows), new Values(highs), penaltyFactors, fused, constraints, chains);
  }

  /** With no penalty and no bound on the last of so many features. */
  public ModelSpec freeingLast(int count) {
    int[] last = {count - 1};
    BiFunction<Values, Double, Values> freed =
        (values, free) ->
            new Values(Vectors.with(Vectors.of(count, values::at), last, new double[] {free}));
    return with(
        freed.apply(lower, Double.NEGATIVE_INFINITY),
        freed.apply(upper, Double.POSITIVE_INFINITY),
        freed.apply(penaltyFactors, 0.0),
        fused,
        constraints,
        chains);
  }

  public ModelSpec coupledBy(double strength, List<Constraint> limits) {
    return with(lower, upper, penaltyFactors, strength, limits, chains);
  }

  public ModelSpec withChains(double[] others) {
    return with(lower, upper, penaltyFactors, fused, constraints, others);
  }

  private ModelSpec with(
      Values lows,
      Values highs,
      Values factors,
      double strength,
      List<Constraint> limits,
      double[] links) {
    return new ModelSpec(
        loss,
        l1Ratio,
        standardize,
        intercept,
        lows,
        highs,
        factors,
        groups,
        strength,
        limits,
        links,
        estimatesTheta);
  }

  /** By feature, the whole penalty on its difference from the next. */
  double[] links(Features features) {
    double[] weights = Arrays.copyOf(chains, features.count());
    Arrays.stream(features.links()).forEach(f -> weights[f] += fused);
    return weights;
  }

  private boolean fuses() {
    return fused > 0 || chains.length > 0;
  }

  /** Whether some term involves several features that are not a group. */
  public boolean isCoupled() {
    return fuses() || !constraints.isEmpty();
  }

  /** Whether the fused term is part of the prox. Beside groups that has no closed form. */
  public boolean isChained() {
    return fuses() && groups.isEmpty();
  }

  /** Whether some term is left to {@link Couplings}. */
  public boolean hasCouplings() {
    return (fuses() && !isChained()) || !constraints.isEmpty();
  }
}
