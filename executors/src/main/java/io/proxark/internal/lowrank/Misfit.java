package io.proxark.internal.lowrank;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.OptionalDouble;

/**
 * What it costs that a low-rank part misses an observed cell by r: λ|r|; with noise the least λ|s|
 * + μ/2·(r − s)², which is a Huber function; and for a completion, whose λ is infinite, that it
 * must not miss. A cell that is NaN is missing, and costs nothing.
 *
 * @param mu infinite without noise
 */
public record Misfit(double lambda, double mu) implements Serializable {
  public static final Misfit COMPLETION =
      new Misfit(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);

  /**
   * With a share p observed and n the longer side, λ defaults to 1/√(pn), and 1/μ is the spectral
   * norm of noise of deviation σ, σ√p(√rows + √columns).
   */
  public static Misfit robust(
      double rows, double columns, double observed, OptionalDouble lambda, double noise) {
    double share = observed / (rows * columns);
    lambda.ifPresent(value -> Checks.positive("lambda", value));
    double spectralNorm =
        Checks.nonNegative("the noise", noise)
            * Math.sqrt(share)
            * (Math.sqrt(rows) + Math.sqrt(columns));
    return new Misfit(
        lambda.orElse(1 / Math.sqrt(share * Math.max(rows, columns))), 1 / spectralNorm);
  }

  public boolean completes() {
    return Double.isInfinite(lambda);
  }

  public boolean isNoisy() {
    return Double.isFinite(mu);
  }

  /** Over λ, for a miss beyond which the cost is linear: λ/μ. */
  private static double cost(double miss, double kink) {
    double size = Math.abs(miss);
    return size < kink ? size * size / (2 * kink) : size - kink / 2;
  }

  /**
   * The z that minimize the cost of cells − z, plus ρ/2 ‖z − v‖². No wild cell takes their digits.
   * They overwrite v.
   */
  double[] prox(double[] cells, double rho, double[] v) {
    double reach = lambda / rho;
    double share = isNoisy() ? mu / (mu + rho) : 1;
    for (int k = 0; k < v.length; k++) {
      double pull = share * (cells[k] - v[k]);
      if (share == 1 && Math.abs(pull) <= reach) {
        v[k] = cells[k];
      } else if (!Double.isNaN(pull)) {
        v[k] += Math.max(-reach, Math.min(reach, pull));
      }
    }
    return v;
  }

  /** A cell of the sparse part. Without noise it is the rest, which has exact zeros. */
  public double sparse(double cell, double lowRank, double rest) {
    return Double.isNaN(cell) ? 0 : isNoisy() ? Vectors.shrink(cell - lowRank, lambda / mu) : rest;
  }

  /** A cell of the low-rank part, as it is written. */
  public double written(double cell, double lowRank) {
    return completes() && !Double.isNaN(cell) ? cell : lowRank;
  }

  /** Moves multipliers to the nearest that the conjugate allows. */
  public double[] allow(double[] cells, double[] multipliers) {
    // Apart, the first loop has no branch, and the JIT vectorizes it.
    for (int k = 0; k < multipliers.length; k++) {
      multipliers[k] = Math.max(-lambda, Math.min(lambda, multipliers[k]));
    }
    for (int k = 0; k < multipliers.length; k++) {
      if (Double.isNaN(cells[k])) {
        multipliers[k] = 0;
      }
    }
    return multipliers;
  }

  /**
   * What a certificate needs of some cells. A cell that is far off the low-rank part pulls on it
   * the same from nearer by, where it cannot make up the whole objective. So all but the first are
   * of the data with such cells moved in.
   *
   * @param objective the cost of the parts as they are written
   * @param feasible the cost of all that the low-rank part misses
   * @param violation the squared distance of the parts' sum from the data
   * @param linear ⟨dual, data⟩
   */
  public record Sums(
      double objective,
      double feasible,
      double reported,
      double violation,
      double squares,
      double linear,
      double dualSquares) {
    public static final int SIZE = 7;

    public static Sums of(double[] all) {
      return new Sums(all[0], all[1], all[2], all[3], all[4], all[5], all[6]);
    }
  }

  /** The packed {@link Sums}, which add up. No cell but a wild one is larger than {@code tame}. */
  public double[] sums(
      double[] cells, double[] lowRank, double[] rest, double[] dual, double tame) {
    boolean noisy = isNoisy();
    double kink = noisy ? lambda / mu : 0;
    double far =
        completes() ? Double.POSITIVE_INFINITY : Math.max(tame + Vectors.maxAbs(lowRank), kink);
    double objective = 0;
    double feasible = 0;
    double reported = 0;
    double violation = 0;
    double squares = 0;
    double linear = 0;
    for (int k = 0; k < cells.length; k++) {
      if (!Double.isNaN(cells[k])) {
        double miss = cells[k] - lowRank[k];
        double cut = Math.abs(miss) > far ? miss - Math.copySign(far, miss) : 0;
        double counted = noisy ? miss : rest[k];
        objective += cost(counted, kink);
        feasible += cost(miss - cut, kink);
        reported += cost(counted - cut, kink);
        violation += (miss - counted) * (miss - counted);
        squares += (cells[k] - cut) * (cells[k] - cut);
        linear += dual[k] * (cells[k] - cut);
      }
    }
    // A completion is written with the observed cells, and so misses none.
    double[] costs =
        completes()
            ? new double[4]
            : new double[] {lambda * objective, lambda * feasible, lambda * reported, violation};
    return Vectors.concat(costs, new double[] {squares, linear, Vectors.dot(dual, dual)});
  }

  /**
   * The relative duality gap, given the nuclear norm of the low-rank part and the spectral norm of
   * the dual.
   */
  public double gap(Sums sums, double nuclear, double spectral) {
    double scale = Math.max(1, spectral);
    double bound = sums.linear / scale - sums.dualSquares / (2 * mu * scale * scale);
    double reported = nuclear + sums.reported;
    return Vectors.ratio(
        Math.max(nuclear + sums.feasible - bound, Math.abs(reported - bound)), reported);
  }
}
