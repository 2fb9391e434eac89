package io.proxark.internal.model;

import io.proxark.internal.data.Summary;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.Point;
import io.proxark.internal.newton.SmoothTerm;

/**
 * Finds directions along which the loss of some rows only fades out, so that the gradient is small
 * though there may be no optimum. Such a loss is far steeper behind a point than a quadratic is.
 */
record Separation(Design design, Traits traits, SmoothTerm term, Point point) {
  /** What a round has shown of a direction. */
  enum Finding {
    NONE,
    /** Some rows fade, but it is not yet plain that nothing holds them. */
    SOME,
    /** Nothing else happens along it. */
    ONLY
  }

  /** Half the least move of η in a Newton step on a loss that fades out. */
  private static final double LEAST_MOVE = 0.25;

  /**
   * Five Newton steps back, a quadratic's slope is 6 times the present one, and that of a fading
   * loss is e⁵ = 148 times. Further back, even rows that are a tiny part of the slope show.
   */
  private static final double[] BACK = {-5, -25};

  private static final double[] STEEPER = {30, 1000};

  /** Curvature below this share of the largest is flat. */
  private static final double FLAT = 1e-8;

  /** Slopes at the two ends of a flat direction differ by at least this factor if rows fade. */
  private static final double UNEVEN = 1e4;

  /** All the way back along a flat direction, and this far ahead. */
  private static final double[] ENDS = {-1, 10};

  /**
   * A Newton step with the Hessian of one row in s moves the η of a fading row by 1/(2s) or more.
   * But a standardized entry is at most √(W/w) in a row of weight w, so a short step cannot.
   */
  boolean isPossible(double[] step, int stride) {
    Summary data = design.data().summary();
    double farthest = Vectors.sumAbs(step) * Math.sqrt(data.weight() / data.lightest());

    return design.family().hasTail() && !(traits.separatesRows() && stride * farthest < LEAST_MOVE);
  }

  /** Along a Newton step. */
  Finding along(double[] step) {
    if (!isPossible(step, 1)) {
      return Finding.NONE;
    }
    double slope = Vectors.dot(point.gradient(), step);
    double[] behind = term.slopesAlong(point.x(), step, BACK);
    return !(behind[0] > STEEPER[0] * slope)
        ? Finding.ONLY
        : !(behind[1] > STEEPER[1] * slope) ? Finding.SOME : Finding.NONE;
  }

  /**
   * The part of x in which this Hessian of the free variables is flat. A long step may have carried
   * rows so far that they have no slope left, and so no part in a Newton step.
   */
  double[] flatPart(DenseMatrix hessian, int[] free) {
    double shift = FLAT * Vectors.maxAbs(hessian.diagonal());
    Cholesky factor = Cholesky.ofSemidefinite(hessian.shifted(shift));
    double[] part = Vectors.select(point.x(), free);
    for (int k = 0; k < 2; k++) {
      part = Vectors.times(shift, factor.solve(part));
    }
    return Vectors.with(new double[point.x().length], free, part);
  }

  /**
   * Along a flat part, which dependent columns also have.
   *
   * @param noise the slope that its curvature and rounding explain
   */
  Finding alongFlat(double[] part, double noise) {
    if (!isPossible(part, 1)) {
      return Finding.NONE;
    }
    double[] slopes = term.slopesAlong(point.x(), part, ENDS);
    return -slopes[0] <= UNEVEN * noise
        ? Finding.NONE
        : UNEVEN * slopes[1] < -slopes[0] ? Finding.ONLY : Finding.SOME;
  }
}
