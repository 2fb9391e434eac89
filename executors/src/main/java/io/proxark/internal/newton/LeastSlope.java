package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;

/**
 * A running mean of points, weighted so that the same mean of their slopes is shortest (Zhou and
 * Walker's minimal residual smoothing). Under a ridge the duality gap is Σ slope²/(2·l2). Secant
 * steps lower the objective, and this mean of them has a several times smaller gap.
 */
final class LeastSlope {
  /** 1/l2, and 0 for a variable without a ridge. */
  private final double[] weights;

  private final int[] free;
  private final double[] x;
  private final double[] slopes;
  private double gap = Double.POSITIVE_INFINITY;

  LeastSlope(CoefficientPenalty ridge) {
    weights = Vectors.map(ridge.l2(), l2 -> l2 > 0 ? 1 / l2 : 0);
    free = ridge.withoutRidge();
    x = new double[ridge.size()];
    slopes = new double[ridge.size()];
  }

  void add(double[] point, double[] steepest) {
    double own = 0;
    double across = 0;
    double apart = 0;
    for (int j = 0; j < x.length; j++) {
      double change = steepest[j] - slopes[j];
      own += weights[j] * slopes[j] * slopes[j];
      across += weights[j] * slopes[j] * change;
      apart += weights[j] * change * change;
    }
    double share = Double.isInfinite(gap) ? 1 : Vectors.clamp(Vectors.ratio(-across, apart), 0, 1);
    gap = (own + share * (2 * across + share * apart)) / 2;
    for (int j = 0; j < x.length; j++) {
      x[j] += share * (point[j] - x[j]);
      slopes[j] += share * (steepest[j] - slopes[j]);
    }
  }

  /** As it would be on a quadratic. */
  double gap() {
    return gap;
  }

  /** The mean, with a step on the variables without a ridge, which have about that curvature. */
  double[] point(double curvature) {
    return Vectors.with(
        x, free, Vectors.of(free.length, k -> x[free[k]] - slopes[free[k]] / curvature));
  }
}
