package io.proxark.internal.data;

import io.proxark.internal.linalg.Vectors;

/**
 * Counts the pairs of a later and an earlier score, and those in which the later is the higher. A
 * tie counts half, and a pair weighs the product of its weights. The earlier ones are in Fenwick's
 * tree, by rank.
 */
public final class PairCount {
  private static final int DROPPED_BITS = 12;

  private final int[] ranks;
  private final double[] tree;
  private final double[] tied;
  private final int[] added;
  private int count;
  private double weight;
  private double concordant;
  private double all;

  /** Scores are then named by their position here. */
  public PairCount(double[] scores) {
    int[] order = Vectors.order(scores);
    ranks = new int[scores.length];
    for (int k = 1; k < order.length; k++) {
      int last = order[k - 1];
      ranks[order[k]] = ranks[last] + (Double.compare(scores[order[k]], scores[last]) == 0 ? 0 : 1);
    }
    tree = new double[scores.length + 1];
    tied = new double[scores.length];
    added = new int[scores.length];
  }

  /** To twelve digits, since the predictors of equal rows can differ by the order of their sums. */
  public static double rounded(double eta) {
    long half = 1L << (DROPPED_BITS - 1);
    return Double.longBitsToDouble(
            (Double.doubleToLongBits(eta) + half) >>> DROPPED_BITS << DROPPED_BITS)
        + 0.0;
  }

  /**
   * Makes a score one of the earlier ones, at most once. A negative weight takes an equal one back.
   */
  public void add(int position, double own) {
    if (own != 0) {
      int rank = ranks[position];
      for (int k = rank + 1; k < tree.length; k += k & -k) {
        tree[k] += own;
      }
      tied[rank] += own;
      weight += own;
      added[count++] = rank;
    }
  }

  /** Pairs a score with all the earlier ones. */
  public void compare(int position, double own) {
    if (own > 0) {
      double below = tied[ranks[position]] / 2;
      for (int k = ranks[position]; k > 0; k -= k & -k) {
        below += tree[k];
      }
      concordant += own * below;
      all += own * weight;
    }
  }

  /** Forgets the earlier scores, and keeps the counts. */
  public void clear() {
    for (; count > 0; count--) {
      tied[added[count - 1]] = 0;
      for (int k = added[count - 1] + 1; k < tree.length; k += k & -k) {
        tree[k] = 0;
      }
    }
    weight = 0;
  }

  /** The weight of the concordant pairs, and that of all. */
  public double[] counts() {
    return new double[] {concordant, all};
  }
}
