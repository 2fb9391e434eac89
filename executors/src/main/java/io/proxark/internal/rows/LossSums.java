package io.proxark.internal.rows;

import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;

/** Weighted sums over rows, at one point. */
public final class LossSums {

  /** The dual point is also priced at this multiple, which makes the gap second order near 1. */
  public static final double NEARLY_ONE = 1 - 1e-3;

  /** A logistic or multinomial loss below this means that the right class is strictly ahead. */
  private static final double EVEN_ODDS = 0.69;

  private static final int SCALARS = 11;

  public double weight;
  public double value;
  public double smoothed;

  /** Σ w·ℓ*(tθ), at t = 0, {@link #NEARLY_ONE} and 1. */
  public final double[] conjugates = new double[3];

  /** Σ w·θ·offset. */
  public double offsetTerm;

  /** Σ w·(ℓ(η) + ℓ*(θ) − θη): the part of the gap that is due to smoothing. */
  public double smoothingGap;

  /** Σ w·θ². */
  public double slopeSquares;

  /** By how much losses exceed {@link #EVEN_ODDS}, in all: 0 if every row is on its right side. */
  public double doubt;

  /** The rows that add to the Hessian. */
  public double curvedRows;

  public double[] gradient = {};

  /** Row-major, on the variables that were asked for; empty if none were. */
  public double[] hessian = {};

  /** Adds an evaluated row of weight {@code share}, but for its gradient. */
  void add(RowLoss loss, double y, double[] eta, RowLoss.Terms terms, double share, double offset) {
    weight += share;
    value += share * terms.value;
    smoothed += share * terms.smoothed;
    conjugates[0] += share * loss.conjugate(y, terms.slope, 0);
    conjugates[1] += share * loss.conjugateNear(y, eta, terms, NEARLY_ONE);
    conjugates[2] += share * terms.conjugate;
    offsetTerm += share * terms.slope[0] * offset;
    slopeSquares += share * terms.slope[0] * terms.slope[0];
    doubt += Math.max(0, terms.value - EVEN_ODDS);
    curvedRows += terms.curvature[0] > 0 ? 1 : 0;
    if (loss.isAugmented()) {
      smoothingGap += share * (terms.value - terms.slope[0] * (eta[0] - y));
    }
  }

  /** All fields end to end, so that blocks' sums add up as vectors. */
  public double[] pack() {
    double[] scalars = {
      weight,
      value,
      smoothed,
      conjugates[0],
      conjugates[1],
      conjugates[2],
      offsetTerm,
      smoothingGap,
      slopeSquares,
      doubt,
      curvedRows
    };
    return Vectors.concat(Vectors.concat(scalars, gradient), hessian);
  }

  public static LossSums unpack(double[] packed, int variables) {
    LossSums sums = new LossSums();
    sums.weight = packed[0];
    sums.value = packed[1];
    sums.smoothed = packed[2];
    System.arraycopy(packed, 3, sums.conjugates, 0, 3);
    sums.offsetTerm = packed[6];
    sums.smoothingGap = packed[7];
    sums.slopeSquares = packed[8];
    sums.doubt = packed[9];
    sums.curvedRows = packed[10];
    sums.gradient = Arrays.copyOfRange(packed, SCALARS, SCALARS + variables);
    sums.hessian = Arrays.copyOfRange(packed, SCALARS + variables, packed.length);
    return sums;
  }

  /** An upper bound, by convexity, on the mean of ℓ*(tθ) − tθ·offset for t in [0, 1]. */
  public double meanConjugate(double t) {
    boolean near = t >= NEARLY_ONE;
    double share = near ? (t - NEARLY_ONE) / (1 - NEARLY_ONE) : t / NEARLY_ONE;
    double chord = (1 - share) * conjugates[near ? 1 : 0] + share * conjugates[near ? 2 : 1];
    return (chord - t * offsetTerm) / weight;
  }
}
