package io.proxark.internal.method.newton;

/**
 * Notices when β has grown too large for solves by products. A kinked loss with an L1 term is close
 * to a degenerate linear program: the Hessian is singular, and steps along its null space shrink
 * like 1/β. The objective then settles while the residual, and with it the gap, stays.
 */
final class Stall {
  /** What β is multiplied by at a stall. */
  static final double RELIEF = 0.2;

  private static final int PATIENCE = 2;

  /** β may grow again once the residual is this share of the one that stalled. */
  private static final double RECOVERED = 0.02;

  private double residual = Double.POSITIVE_INFINITY;
  private double stalledAt = Double.POSITIVE_INFINITY;
  private int flatSteps;

  /**
   * Whether the residual has stopped falling. Only whole steps under unchanged multipliers count.
   */
  boolean isSeenAt(double next, boolean counts) {
    flatSteps = counts && next > 0.7 * residual && next < 1.1 * residual ? flatSteps + 1 : 0;
    residual = next;
    if (flatSteps < PATIENCE) {
      return false;
    }
    stalledAt = next;
    return true;
  }

  boolean isOver() {
    return residual <= RECOVERED * stalledAt;
  }
}
