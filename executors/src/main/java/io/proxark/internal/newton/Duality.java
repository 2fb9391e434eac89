package io.proxark.internal.newton;

/**
 * A term's part of the duality gap, for the dual point tθ, where θ are its slopes and 0 ≤ t ≤ 1. By
 * Fenchel and Young that part is Σ ℓ(η) + ℓ*(tθ) − tθη, in which no constant of a loss appears.
 *
 * @param objective the user's own terms
 * @param excess the loss above its least: its part at t = 0
 * @param tame the same, but a wild row counts only as far as {@link #WILD} spreads of η
 * @param nearlyOne a bound on what t = {@link #NEARLY_ONE} adds to the slack
 * @param slack the part at t = 1, which is due to smoothing
 * @param otherPenalties the penalties that are not the coefficients' own: couplings, and those of
 *     levels on the blocks
 * @param violation of the constraints, relatively
 * @param slope the root of the mean θ²
 * @param stiffness the mean curvature; for a kinked loss, 1 over the spread of η
 * @param recedes whether every multiple of x would lower the term, without end
 */
public record Duality(
    double objective,
    double excess,
    double tame,
    double nearlyOne,
    double slack,
    double otherPenalties,
    double violation,
    double slope,
    double stiffness,
    boolean recedes) {
  /** The dual point is also priced at this multiple, which makes the gap second order near 1. */
  public static final double NEARLY_ONE = 1 - 1e-3;

  /** A row is wild if its η would have to move by this many spreads to fit it. */
  public static final double WILD = 10;

  /** An exact fit is measured against a move of η by this share of its spread. */
  private static final double SMALLEST_MOVE = 1e-4;

  /** Of a term that is no loss. */
  public static Duality ofPenalty(double otherPenalties, double slack, double violation) {
    return new Duality(otherPenalties, 0, 0, 0, slack, otherPenalties, violation, 0, 0, false);
  }

  /** Of a mean of r²/2, whose slopes are the r. */
  public static Duality ofSquares(double mean, double tame, double slack) {
    double nearlyOne = Math.pow(1 - NEARLY_ONE, 2) * mean;
    return new Duality(mean, mean, tame, nearlyOne, slack, 0, 0, Math.sqrt(2 * mean), 1, false);
  }

  /** With the penalty of variables that the term has minimized out, and their part of the gap. */
  public Duality withOwn(double penalty, double gap) {
    return new Duality(
        objective + penalty,
        excess,
        tame,
        nearlyOne,
        slack + gap,
        otherPenalties + penalty,
        violation,
        slope,
        stiffness,
        recedes);
  }

  Duality plus(Duality other) {
    return new Duality(
        objective + other.objective,
        excess,
        tame,
        nearlyOne,
        slack + other.slack,
        otherPenalties + other.otherPenalties,
        Math.max(violation, other.violation),
        slope,
        stiffness,
        false);
  }

  /** A bound, by convexity, on what scaling the dual point by t adds to the loss's slack. */
  public double ofScaling(double t) {
    return t >= NEARLY_ONE
        ? nearlyOne * (1 - t) / (1 - NEARLY_ONE)
        : excess + (nearlyOne - excess) * t / NEARLY_ONE;
  }

  /** What errors of the objective are relative to. */
  public double size(double penalty, double spread) {
    return Math.max(
        penalty + otherPenalties + tame, stiffness * Math.pow(SMALLEST_MOVE * spread, 2));
  }

  /** What errors of the gradient are relative to. */
  public double slopeSize(double spread) {
    return Math.max(slope, stiffness * SMALLEST_MOVE * spread);
  }
}
