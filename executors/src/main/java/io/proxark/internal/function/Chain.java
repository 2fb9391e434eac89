package io.proxark.internal.function;

import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * Σ w_j·|β_{j+1} − β_j|, where β_j = x_j/units_j. Link j joins the variables j and j + 1, and one
 * of weight 0 is no link. The last weight is 0.
 */
public record Chain(double[] weights, double[] units) implements Serializable {
  public static final Chain NONE = new Chain(new double[0], new double[0]);

  /** Units are rounded, so neighbours that agree to this share are fused. */
  private static final double TIE = 1e-13;

  public boolean isEmpty() {
    return weights.length == 0;
  }

  /** Whether variable j is joined to the next. */
  public boolean links(int j) {
    return j >= 0 && j < weights.length && weights[j] > 0;
  }

  /** β_{j+1} − β_j, and exactly 0 for a tie. */
  public double jump(int j, double[] x) {
    double left = x[j] / units[j];
    double jump = x[j + 1] / units[j + 1] - left;
    return Math.abs(jump) <= TIE * Math.abs(left) ? 0 : jump;
  }

  public boolean fuses(int j, double[] x) {
    return links(j) && jump(j, x) == 0;
  }

  public boolean hasRuns(double[] x) {
    return IntStream.range(0, weights.length).anyMatch(j -> fuses(j, x));
  }

  /** The value within the limits, and exactly on one that it misses only by rounding. */
  public static double snapped(double value, double lower, double upper) {
    double rounding = TIE / 8 * Math.abs(value);
    return value <= lower + rounding ? lower : value >= upper - rounding ? upper : value;
  }

  double value(double[] x) {
    double sum = 0;
    for (int j = 0; j < weights.length; j++) {
      sum += weights[j] > 0 ? weights[j] * Math.abs(jump(j, x)) : 0;
    }
    return sum;
  }

  /** Where a jump keeps its sign, the change comes from the move, and so loses no digits. */
  double change(double[] from, double[] to) {
    double sum = 0;
    for (int j = 0; j < weights.length; j++) {
      if (weights[j] > 0) {
        double before = jump(j, from);
        double after = jump(j, to);
        double widening = (to[j + 1] - from[j + 1]) / units[j + 1] - (to[j] - from[j]) / units[j];
        sum +=
            weights[j]
                * (before * after > 0
                    ? Math.signum(before) * widening
                    : Math.abs(after) - Math.abs(before));
      }
    }
    return sum;
  }

  /** The force z_j = ±w_j of each link that is no tie, and 0 for the rest. */
  double[] forces(double[] x) {
    return Vectors.of(
        weights.length, j -> weights[j] > 0 ? weights[j] * Math.signum(jump(j, x)) : 0);
  }

  /** slopes + the gradient of Σ z_j(β_{j+1} − β_j), for the forces z. */
  double[] pulled(double[] slopes, double[] forces) {
    double[] sum = slopes.clone();
    for (int j = 0; j < forces.length; j++) {
      sum[j] += ((j > 0 ? forces[j - 1] : 0) - forces[j]) / units[j];
    }
    return sum;
  }

  /** The last variable that links lead to from j. */
  public int end(int j) {
    int end = j;
    while (links(end)) {
      end++;
    }
    return end;
  }

  /** Whether moving along the direction parts no neighbours by more than that length. */
  public boolean allows(double[] direction, double negligible) {
    return IntStream.range(0, weights.length)
        .filter(this::links)
        .allMatch(
            j ->
                Math.abs(jump(j, direction))
                    <= negligible * Math.hypot(1 / units[j], 1 / units[j + 1]));
  }

  /** The links between the chosen variables, which are ascending. */
  public Chain restrict(int[] chosen) {
    return isEmpty()
        ? this
        : new Chain(
            Vectors.of(chosen.length, k -> isFollowed(chosen, k) ? weights[chosen[k]] : 0),
            Vectors.select(units, chosen));
  }

  /** A link to a variable that is left out at zero is an L1 term. This adds them to those given. */
  double[] withCutLinks(double[] l1, int[] chosen) {
    for (int k = 0; !isEmpty() && k < chosen.length; k++) {
      int j = chosen[k];
      double before = j == 0 || (k > 0 && isFollowed(chosen, k - 1)) ? 0 : weights[j - 1];
      l1[k] += (before + (isFollowed(chosen, k) ? 0 : weights[j])) / units[j];
    }
    return l1;
  }

  private static boolean isFollowed(int[] chosen, int k) {
    return k + 1 < chosen.length && chosen[k + 1] == chosen[k] + 1;
  }

  public Chain times(double factor) {
    return new Chain(Vectors.times(factor, weights), units);
  }
}
