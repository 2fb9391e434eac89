package io.proxark.internal.function;

import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.ConvexFunction;

/** 0 on a closed convex set and ∞ off it. Its proximal map is the projection. */
public interface Indicator extends ConvexFunction {
  /** A projection is exact only to rounding, so a point this near the set, relatively, is in it. */
  double SLACK = 1e-9;

  double[] project(double[] v);

  default boolean contains(double[] x) {
    return Vectors.distance(project(x), x) <= SLACK * (1 + Vectors.norm(x));
  }

  @Override
  default double value(double[] x) {
    return contains(x) ? 0 : Double.POSITIVE_INFINITY;
  }

  @Override
  default double[] prox(double rho, double[] v) {
    return project(v);
  }

  @Override
  default double[] nearestInDomain(double[] v) {
    return project(v);
  }
}
