package io.proxark.internal.linear;

import io.proxark.internal.loop.Certificate;
import io.proxark.internal.penalty.CoefficientPenalty;

/**
 * Starts from a stronger penalty, and eases it to the user's. Under a weak penalty the first Newton
 * steps of a squared hinge push nearly all rows off its curved side, and few return in each step.
 */
final class Continuation {
  private static final double EASING = 3;
  private static final double CLOSE_ENOUGH = 0.3;
  private static final int MOST_STEPS = 4;

  private double factor;
  private int steps;

  Continuation(double factor) {
    this.factor = factor;
  }

  static Continuation from(Design design, CoefficientPenalty penalty) {
    return new Continuation(
        design.spec().loss().kind() == LossKind.SQUARED_HINGE ? 1 / design.slopeShare(penalty) : 1);
  }

  boolean isOn() {
    return factor > 1;
  }

  /** The penalty for the next step. */
  CoefficientPenalty of(CoefficientPenalty penalty) {
    return isOn() ? penalty.times(factor) : penalty;
  }

  /** Hears how a step ended under the present penalty, and says whether that changes. */
  boolean eases(Certificate certificate) {
    if (++steps < MOST_STEPS && !(certificate.gap() < CLOSE_ENOUGH)) {
      return false;
    }
    factor = Math.max(1, factor / EASING);
    steps = 0;
    return true;
  }
}
