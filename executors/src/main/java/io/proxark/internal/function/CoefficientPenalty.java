package io.proxark.internal.function;

import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.ConvexFunction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * g(x) = Σ_groups ‖a∘x‖₂ + Σ l2_j/2·x_j² on the box lower ≤ x ≤ upper, where a is {@code l1}. A
 * variable in no group is a group of its own, and so has the term a_j|x_j|. Without groups, a chain
 * may be added.
 *
 * @param groupOf the index into {@code groups}, or −1
 */
public record CoefficientPenalty(
    double[] l1,
    double[] l2,
    double[] lower,
    double[] upper,
    int[][] groups,
    int[] groupOf,
    Chain chain,
    SweepOrder kinds)
    implements ConvexFunction {
  private CoefficientPenalty(
      double[] l1,
      double[] l2,
      double[] lower,
      double[] upper,
      int[][] groups,
      int[] groupOf,
      Chain chain) {
    this(l1, l2, lower, upper, groups, groupOf, chain, SweepOrder.of(l1, lower, upper));
  }

  /** Groups are disjoint. Members with a_j = 0 add nothing to a norm and are taken out. */
  public static CoefficientPenalty of(
      double[] l1, double[] l2, double[] lower, double[] upper, List<int[]> groups) {
    int[][] kept =
        groups.stream()
            .map(group -> Arrays.stream(group).filter(j -> l1[j] > 0).toArray())
            .filter(group -> group.length > 1)
            .toArray(int[][]::new);
    int[] groupOf = new int[l1.length];
    Arrays.fill(groupOf, -1);
    for (int g = 0; g < kept.length; g++) {
      for (int j : kept[g]) {
        groupOf[j] = g;
      }
    }
    return new CoefficientPenalty(l1, l2, lower, upper, kept, groupOf, Chain.NONE);
  }

  public CoefficientPenalty with(Chain links) {
    return new CoefficientPenalty(l1, l2, lower, upper, groups, groupOf, links, kinds);
  }

  public CoefficientPenalty withRidge(double[] ridge) {
    return new CoefficientPenalty(l1, ridge, lower, upper, groups, groupOf, chain, kinds);
  }

  /** No term and no bound. */
  public static CoefficientPenalty none(int size) {
    double[] upper = Vectors.filled(size, Double.POSITIVE_INFINITY);
    return of(new double[size], new double[size], Vectors.times(-1, upper), upper, List.of());
  }

  public int size() {
    return l1.length;
  }

  /**
   * The penalty of the chosen variables, which are ascending and cut no group. A chain takes the
   * others as 0.
   */
  public CoefficientPenalty restrict(int[] chosen) {
    List<int[]> kept = new ArrayList<>();
    for (int j : chosen) {
      if (groupOf[j] >= 0 && groups[groupOf[j]][0] == j) {
        kept.add(
            Arrays.stream(groups[groupOf[j]])
                .map(member -> Arrays.binarySearch(chosen, member))
                .toArray());
      }
    }
    return of(
            chain.withCutLinks(Vectors.select(l1, chosen), chosen),
            Vectors.select(l2, chosen),
            Vectors.select(lower, chosen),
            Vectors.select(upper, chosen),
            kept)
        .with(chain.restrict(chosen));
  }

  /** The variables that enter and leave the model together with j. */
  public int[] companions(int j) {
    return groupOf[j] < 0 ? new int[] {j} : groups[groupOf[j]];
  }

  /** Whether variable j has no term of its own, and is on no bound. */
  public boolean isFreeAt(int j, double x) {
    return l1[j] == 0 && l2[j] == 0 && x > lower[j] && x < upper[j];
  }

  /** Whether no term and no bound resists moving variable j without end in this direction. */
  public boolean isFreeToward(int j, double direction) {
    return direction == 0
        || (l1[j] == 0 && l2[j] == 0 && Double.isInfinite(direction > 0 ? upper[j] : lower[j]));
  }

  /** Whether the variable can rest at exactly zero, held by a kink or a bound. */
  public boolean holdsAtZero(int j) {
    return l1[j] > 0 || lower[j] == 0 || upper[j] == 0;
  }

  /** The a_j of a variable in no group; else 0. */
  double alone(int j) {
    return groups.length == 0 || groupOf[j] < 0 ? l1[j] : 0;
  }

  @Override
  public double value(double[] x) {
    double sum = chain.value(x);
    for (int j : kinds.plain()) {
      sum += l2[j] / 2 * x[j] * x[j];
    }
    for (int j : kinds.idle()) {
      sum += x[j] == 0 ? 0 : Math.abs(x[j]) * Double.POSITIVE_INFINITY;
    }
    for (int j : kinds.others()) {
      if (x[j] < lower[j] || x[j] > upper[j]) {
        return Double.POSITIVE_INFINITY;
      }
      sum += l2[j] / 2 * x[j] * x[j] + alone(j) * Math.abs(x[j]);
    }
    for (int[] group : groups) {
      sum += norm(group, x);
    }
    return sum;
  }

  /** g(to) − g(from) for two points within the bounds, exact even where the two nearly cancel. */
  public double change(double[] from, double[] to) {
    double sum = chain.change(from, to);
    for (int j = 0; j < to.length; j++) {
      sum += l2[j] / 2 * (to[j] - from[j]) * (to[j] + from[j]);
    }
    for (int j : kinds.others()) {
      sum += alone(j) * (Math.abs(to[j]) - Math.abs(from[j]));
    }
    for (int[] group : groups) {
      double squares = 0;
      for (int j : group) {
        squares += l1[j] * l1[j] * (to[j] - from[j]) * (to[j] + from[j]);
      }
      sum += Vectors.ratio(squares, norm(group, to) + norm(group, from));
    }
    return sum;
  }

  @Override
  public double[] nearestInDomain(double[] v) {
    return clamp(v.clone());
  }

  /** The same in place. */
  public double[] clamp(double[] v) {
    for (int j : kinds.idle()) {
      v[j] = Vectors.clamp(v[j], 0, 0);
    }
    for (int j : kinds.others()) {
      v[j] = Vectors.clamp(v[j], lower[j], upper[j]);
    }
    return v;
  }

  /** Sets the entries of the variables that cannot move to 0, in place. */
  public double[] clearFixed(double[] v) {
    for (int j : kinds.idle()) {
      v[j] = 0;
    }
    for (int j : kinds.others()) {
      v[j] = isFixed(j) ? 0 : v[j];
    }
    return v;
  }

  /** Within the bounds, and exactly on those that units have rounded it off. */
  public double[] snapped(double[] v) {
    return Vectors.of(v.length, j -> Chain.snapped(v[j], lower[j], upper[j]));
  }

  @Override
  public double[] prox(double rho, double[] v) {
    return prox(Vectors.filled(v.length, rho), v);
  }

  /** argmin g(x) + Σ h_j/2 (x_j − v_j)². */
  public double[] prox(double[] h, double[] v) {
    if (!chain.isEmpty()) {
      return snapped(new ChainProx(this, h, Vectors.times(-1, Vectors.times(h, v))).solution());
    }
    double[] x = Vectors.of(v.length, j -> proxAlone(j, h[j], v[j]));
    for (int[] group : groups) {
      double[] members = proxTogether(group, Vectors.select(h, group), Vectors.select(v, group));
      for (int k = 0; k < group.length; k++) {
        x[group[k]] = members[k];
      }
    }
    return x;
  }

  public double[] proxTogether(int[] group, double[] h, double[] v) {
    return GroupProx.solve(this, group, h, v);
  }

  public double proxAlone(int j, double h, double v) {
    return Vectors.clamp(Vectors.shrink(v, l1[j] / h) / (1 + l2[j] / h), lower[j], upper[j]);
  }

  /** ‖a∘x‖₂ over a group. */
  public double norm(int[] group, double[] x) {
    double squares = 0;
    for (int j : group) {
      squares += l1[j] * x[j] * l1[j] * x[j];
    }
    return Math.sqrt(squares);
  }

  /** The slope of a variable's own terms. The kink comes first, since x = 0 cannot be predicted. */
  double slopeAlone(int j, double x) {
    return l2[j] * x + (alone(j) > 0 && x != 0 ? Math.copySign(l1[j], x) : 0);
  }

  /** The gradient of g at x, taking 0 at a kink and ignoring the bounds. */
  public double[] gradient(double[] x) {
    double[] gradient = new double[x.length];
    for (int j = 0; j < x.length; j++) {
      gradient[j] = slopeAlone(j, x[j]);
    }
    for (int[] group : groups) {
      double norm = norm(group, x);
      for (int j : group) {
        gradient[j] += Vectors.ratio(l1[j] * l1[j] * x[j], norm);
      }
    }
    return chain.isEmpty() ? gradient : chain.pulled(gradient, chain.forces(x));
  }

  /**
   * The forces of the links that leave the least of the slopes. Those within a run are the
   * multipliers of min slopesᵀd + g′(x; d) + ½‖d‖².
   */
  double[] forces(double[] x, double[] slopes) {
    int n = size();
    double[] taut = chain.forces(x);
    CoefficientPenalty derivative =
        new CoefficientPenalty(
            Vectors.of(n, j -> x[j] == 0 ? l1[j] : 0),
            new double[n],
            Vectors.of(n, j -> x[j] <= lower[j] ? 0 : Double.NEGATIVE_INFINITY),
            Vectors.of(n, j -> x[j] >= upper[j] ? 0 : Double.POSITIVE_INFINITY),
            groups,
            groupOf,
            new Chain(Vectors.of(n, j -> taut[j] == 0 ? chain.weights()[j] : 0), chain.units()));
    double[] linear = chain.pulled(Vectors.plus(slopes, with(Chain.NONE).gradient(x)), taut);
    return Vectors.plus(taut, new ChainProx(derivative, Vectors.filled(n, 1), linear).forces());
  }

  /** The part of a slope at x_j that a bound does not hold back. */
  public double unblocked(int j, double x, double slope) {
    // The bounds come first, since a branch on the sign could not be predicted.
    return (x <= lower[j] && slope > 0) || (x >= upper[j] && slope < 0) ? 0 : slope;
  }

  /**
   * For each variable whose group is at zero, the slope as a multiple of what the kink can hold:
   * above 1 it should enter the model. Other variables get ∞ if they can move and 0 if not.
   */
  public double[] pressure(double[] x, double[] slopes) {
    if (!chain.isEmpty()) {
      return with(Chain.NONE).pressure(x, chain.pulled(slopes, forces(x, slopes)));
    }
    double[] pressure = new double[x.length];
    for (int j = 0; j < x.length; j++) {
      double push = Math.abs(unblocked(j, x[j], slopes[j]));
      pressure[j] = x[j] != 0 ? Double.POSITIVE_INFINITY : Vectors.ratio(push, l1[j]);
    }
    for (int[] group : groups) {
      double together = Vectors.norm(Vectors.select(pressure, group));
      for (int j : group) {
        pressure[j] = together;
      }
    }
    return pressure;
  }

  /** A shortest element of slopes + ∂g(x), for x within the bounds: zero exactly at an optimum. */
  public double[] steepest(double[] x, double[] slopes) {
    if (!chain.isEmpty()) {
      return with(Chain.NONE).steepest(x, chain.pulled(slopes, forces(x, slopes)));
    }
    double[] steepest = groups.length == 0 ? new double[x.length] : gradient(x);
    for (int j : kinds.plain()) {
      steepest[j] = slopes[j] + l2[j] * x[j];
    }
    for (int j : kinds.others()) {
      double own = groups.length == 0 ? slopeAlone(j, x[j]) : steepest[j];
      double free = unblocked(j, x[j], slopes[j] + own);
      steepest[j] = alone(j) == 0 || x[j] != 0 ? free : Vectors.shrink(free, l1[j]);
    }
    double[] pressure = groups.length > 0 ? pressure(x, slopes) : steepest;
    for (int[] group : groups) {
      for (int j : group) {
        steepest[j] *= pressure[j] <= 1 ? 0 : 1 - 1 / pressure[j];
      }
    }
    return steepest;
  }

  public boolean isFixed(int j) {
    return lower[j] == upper[j];
  }

  /** The same, with the chosen variables held as near to zero as their bounds allow. */
  public CoefficientPenalty holding(IntPredicate held) {
    double[] origin = nearestInDomain(new double[size()]);
    return new CoefficientPenalty(
        l1,
        l2,
        Vectors.of(size(), j -> held.test(j) ? origin[j] : lower[j]),
        Vectors.of(size(), j -> held.test(j) ? origin[j] : upper[j]),
        groups,
        groupOf,
        chain);
  }

  /** Whether some variable has an L1 term, a link, or a bound that it can leave. */
  public boolean hasKinks() {
    return !chain.isEmpty()
        || Arrays.stream(kinds.others())
            .anyMatch(
                j ->
                    l1[j] > 0
                        || (!isFixed(j)
                            && (Double.isFinite(lower[j]) || Double.isFinite(upper[j]))));
  }

  /** Whether it has no kink, and a ridge on all but so many of the variables that can move. */
  public boolean isRidgeButFor(int most) {
    return !hasKinks() && withoutRidge().length <= most;
  }

  /** The variables that can move and have no ridge. */
  public int[] withoutRidge() {
    return Vectors.where(size(), j -> l2[j] == 0 && !isFixed(j));
  }

  /** The mean of {@link #l1} or {@link #l2}. Variables that are fixed count as 0. */
  public double mean(double[] weights) {
    return Vectors.sum(Vectors.of(size(), j -> isFixed(j) ? 0 : weights[j])) / size();
  }

  /** factor·g. */
  public CoefficientPenalty times(double factor) {
    return new CoefficientPenalty(
        Vectors.times(factor, l1),
        Vectors.times(factor, l2),
        lower,
        upper,
        groups,
        groupOf,
        chain.times(factor),
        kinds);
  }
}
