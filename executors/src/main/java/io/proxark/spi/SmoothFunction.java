package io.proxark.spi;

import java.io.Serializable;

/** A differentiable convex function that is finite everywhere. */
@FunctionalInterface
public interface SmoothFunction extends Serializable {
  /**
   * Evaluates the function and its gradient.
   *
   * @param x a point, which must not be changed
   * @param gradient zeros, to be overwritten with ∇f(x)
   * @return f(x)
   */
  double evaluate(double[] x, double[] gradient);
}
