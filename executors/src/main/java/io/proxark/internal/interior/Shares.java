package io.proxark.internal.interior;

import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import java.nio.DoubleBuffer;
import java.util.Arrays;

/**
 * How the shared rows are divided among a pack's members, by node of their borders. A node counts
 * in units of its σ, and adds to the row j with the weight e = σD_j. D makes Σe² = 1 in each row,
 * so the member's ω there is 1/e².
 */
public record Shares(Pack pack, Memory memory) {
  /** A σ changes by at most this factor at once, since one secant is noisy. */
  private static final double PACE = 3;

  /**
   * It falls by at most this in all, as a member that is held tighter is slow to leave its bound.
   */
  private static final double MOST_FALL = 50;

  /** A member that is held more loosely runs off along its flat directions. */
  private static final double MOST_RISE = 10;

  /** Registers that the method leaves alone. */
  private static final long SIGMA = -1;

  private static final long WEIGHT = -2;

  /** The parts of the sum and the members' own prices at the last renewal. */
  private static final long PARTS = -3;

  private static final long PRICES = -4;

  public double[] sigma() {
    return memory.get(SIGMA);
  }

  double[] weights() {
    return memory.get(WEIGHT);
  }

  /** In each member's own units, it is the length of the node's row. */
  public double[] firstSigma() {
    return memory.cached(
        "border norms",
        pack.starts(),
        () ->
            pack.members().stream()
                .flatMapToDouble(member -> Arrays.stream(member.borderNorms()))
                .toArray());
  }

  /** The shared row of each node. */
  int[] rows() {
    return memory.cached(
        "border rows",
        pack.starts(),
        () -> pack.members().stream().flatMapToInt(member -> Arrays.stream(member.at())).toArray());
  }

  /** Answers Σσ² for each of that many rows. */
  public double[] setSigma(double[] sigma, int shared) {
    memory.put(SIGMA, sigma);
    return sum(sigma, sigma, shared);
  }

  public void setRowScales(double[] d) {
    memory.put(WEIGHT, Vectors.times(sigma(), Vectors.select(d, rows())));
  }

  /** Σ a·b by row. */
  double[] sum(double[] a, double[] b, int shared) {
    double[] sums = new double[shared];
    int[] rows = rows();
    for (int k = 0; k < rows.length; k++) {
      sums[rows[k]] += a[k] * b[k];
    }
    return sums;
  }

  /** Visits B, from a point to the nodes. */
  void forEach(Matrix.EntryVisitor visitor) {
    for (int i = 0, from = 0; i < pack.members().size(); i++) {
      Member member = pack.members().get(i);
      Sparsity layout = member.layout();
      for (int k = layout.own(), shift = from - layout.border(); k < member.entries().length; k++) {
        visitor.visit(
            shift + layout.rowOf()[k],
            pack.starts()[i] + layout.columnOf()[k],
            member.entries()[k]);
      }
      from += layout.shared();
    }
  }

  /** Bv: each node's part of its sum. */
  double[] parts(double[] point) {
    double[] parts = new double[rows().length];
    forEach((i, j, entry) -> parts[i] += entry * point[j]);
    return parts;
  }

  /**
   * σ²/ρ moves toward how far a part has moved for each unit of its price. So the members that sit
   * at a bound leave the row to those that answer.
   */
  public double[] renewedSigma(double[] point) {
    double rho = point[point.length - 1];
    double[] parts = parts(point);
    DoubleBuffer own = DoubleBuffer.allocate(parts.length);
    for (int i = 0; i < pack.members().size(); i++) {
      Sparsity layout = pack.members().get(i).layout();
      own.put(point, pack.starts()[i] + layout.border(), layout.shared());
    }
    double[] prices = own.array();
    double[] earlierParts = memory.registers().put(PARTS, parts);
    double[] earlierPrices = memory.registers().put(PRICES, prices);
    double[] sigma = sigma();
    if (earlierParts == null || earlierPrices == null) {
      return sigma;
    }
    double[] first = firstSigma();
    return Vectors.of(
        sigma.length,
        k -> {
          double wanted =
              Math.sqrt(
                  rho * Math.abs((parts[k] - earlierParts[k]) / (prices[k] - earlierPrices[k])));
          double next = Vectors.clamp(wanted, sigma[k] / PACE, sigma[k] * PACE);
          return Double.isNaN(wanted)
              ? sigma[k]
              : Vectors.clamp(next, first[k] / MOST_FALL, first[k] * MOST_RISE);
        });
  }
}
