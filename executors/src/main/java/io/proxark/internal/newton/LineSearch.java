package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;

/** Minimizes a convex function on a segment, from its slopes at many lengths in one round. */
final class LineSearch {
  /** Close together near 1, where a good step is likely, and then ever further apart. */
  private static final double[] LENGTHS = {
    1e-13, 1e-10, 1e-8, 1e-6, 1e-5, 1e-4, 1e-3, 4e-3, 0.015, 0.04, 0.1, 0.2, 0.35, 0.6, 1
  };

  /** Changes below this share of an objective's size are noise. */
  static final double ROUNDING = 1e-13;

  /** A value is known to this share of itself. Wild rows can make that more than any gain. */
  static final double RESOLUTION = 1e-11;

  /** Armijo's share of the promised gain. */
  private static final double SUFFICIENT = 1e-4;

  /** Slopes are taken at this share of a length, since the full step may end on a kink. */
  private static final double JUST_SHORT = 1 - 1e-9;

  private LineSearch() {}

  /** By the values, or by the mean slope where they cannot tell (Hager and Zhang). */
  static boolean descends(
      Point from, Point to, CoefficientPenalty penalty, double gain, double size) {
    return descends(from, to, penalty, gain, size, RESOLUTION);
  }

  /** The same for values that are known to that share of themselves. */
  static boolean descends(
      Point from,
      Point to,
      CoefficientPenalty penalty,
      double gain,
      double size,
      double resolution) {
    double allowed = ROUNDING * size - SUFFICIENT * gain - penalty.change(from.x(), to.x());
    double excess = to.value() - from.value() - allowed;
    double noise = resolution * Math.abs(from.value());
    return Math.abs(excess) > noise
        ? excess < 0
        : Vectors.dot(Vectors.plus(from.gradient(), to.gradient()), Vectors.minus(to.x(), from.x()))
                / 2
            <= allowed;
  }

  /**
   * The length in (0, 1]; {@code initialSlope} is negative and bounds the slope at 0 from above.
   */
  static double length(
      SmoothTerm smooth,
      CoefficientPenalty penalty,
      double[] x,
      double[] direction,
      double initialSlope) {
    double[] slopes = smooth.slopesAlong(x, direction, LENGTHS);
    int[] moving =
        !penalty.chain().isEmpty()
            ? Columns.all(x.length).indices()
            : Arrays.stream(Vectors.support(direction))
                .flatMap(j -> Arrays.stream(penalty.companions(j)))
                .sorted()
                .distinct()
                .toArray();
    CoefficientPenalty part = penalty.restrict(moving);
    double[] from = Vectors.select(x, moving);
    double[] along = Vectors.select(direction, moving);
    double lastLength = 0;
    double lastSlope = initialSlope;
    for (int k = 0; k < LENGTHS.length; k++) {
      double[] at = Vectors.plus(from, LENGTHS[k] * JUST_SHORT, along);
      double slope = slopes[k] + Vectors.dot(part.gradient(at), along);
      if (!(slope <= 0)) {
        double share = Double.isFinite(slope) ? lastSlope / (lastSlope - slope) : 0;
        return Math.max(LENGTHS[0], lastLength + share * (LENGTHS[k] - lastLength));
      }
      lastLength = LENGTHS[k];
      lastSlope = slope;
    }
    return 1;
  }
}
