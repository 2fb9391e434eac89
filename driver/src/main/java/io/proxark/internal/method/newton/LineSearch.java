package io.proxark.internal.method.newton;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.penalty.CoefficientPenalty;
import java.util.Arrays;

/** Minimizes a convex function on a segment, from its slopes at many lengths in one round. */
final class LineSearch {
  /** Close together near 1, where a good step is likely, and then ever further apart. */
  private static final double[] LENGTHS = {
    1e-13, 1e-10, 1e-8, 1e-6, 1e-5, 1e-4, 1e-3, 4e-3, 0.015, 0.04, 0.1, 0.2, 0.35, 0.6, 1
  };

  private LineSearch() {}

  /**
   * The length in (0, 1]; {@code initialSlope} is negative and bounds the slope at 0 from above.
   */
  static double length(
      Composite<?> smooth,
      CoefficientPenalty penalty,
      double[] x,
      double[] direction,
      double initialSlope) {
    double[] slopes = smooth.slopesAlong(x, direction, LENGTHS);
    int[] moving =
        Arrays.stream(Vectors.support(direction))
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
      // Just short of the length, since the full step may end on a kink.
      double slope =
          slopes[k] + part.slope(Vectors.plus(from, LENGTHS[k] * (1 - 1e-9), along), along);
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
