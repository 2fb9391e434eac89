package io.proxark.internal.consensus;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Certificate;

/** How the objective has gone at the points that a consensus has looked at, and what follows. */
final class ObjectiveHistory {
  /** What the last point was. */
  enum Turn {
    /** The lowest so far. */
    LOWEST,
    /** Right after the lowest, and worse in objective and in error. */
    TURNED,
    /** So much worse that it has lost more than the lowest had gained. */
    OVERSHOT,
    OTHER
  }

  /** Once so many points have overshot, quadratic models are no longer trusted. */
  private static final int MOST_OVERSHOTS = 2;

  /** A rise below this share of the whole descent so far is the method's own swing. */
  private static final double SWING = 1e-3;

  /**
   * The least ridge keeps the metric definite. One that overshot gets much more, as in Marquardt's.
   */
  private static final double LEAST_RIDGE = 1e-9;

  private static final double RIDGE_AFTER_OVERSHOT = 1e-2;
  private static final double RIDGE_FACTOR = 4;

  /** A point that violates the constraints by more, as a start may, has no objective to go by. */
  private static final double FEASIBLE = 1e-2;

  private double first = Double.NaN;
  private double lowest = Double.POSITIVE_INFINITY;
  private double gain;
  private double lastError = Double.POSITIVE_INFINITY;
  private Turn turn = Turn.OTHER;
  private double ridge = LEAST_RIDGE;
  private int overshots;

  Turn observe(Certificate certificate) {
    if (certificate.primalResidual() > FEASIBLE) {
      return Turn.OTHER;
    }
    double objective = certificate.objective();
    first = Double.isNaN(first) ? objective : first;
    if (objective <= lowest) {
      gain = objective < lowest && Double.isFinite(lowest) ? lowest - objective : gain;
      ridge = objective < lowest ? Math.max(LEAST_RIDGE, ridge / RIDGE_FACTOR) : ridge;
      lowest = objective;
      turn = Turn.LOWEST;
    } else if (!(objective <= lowest + Math.max(gain, SWING * (first - lowest)))) {
      ridge =
          Vectors.clamp(
              RIDGE_FACTOR * RIDGE_FACTOR * ridge, RIDGE_AFTER_OVERSHOT, 1 / RIDGE_AFTER_OVERSHOT);
      overshots++;
      turn = Turn.OVERSHOT;
    } else {
      turn = turn == Turn.LOWEST && certificate.error() >= lastError ? Turn.TURNED : Turn.OTHER;
    }
    lastError = certificate.error();
    return turn;
  }

  /** What is added to the metric, as a share of the first one's diagonal. */
  double ridge() {
    return ridge;
  }

  boolean isSteady() {
    return overshots < MOST_OVERSHOTS;
  }
}
