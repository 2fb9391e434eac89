package io.proxark.spi;

import java.io.Serializable;

/**
 * A closed convex function, known by its value and its proximal map.
 *
 * <p>Implementations travel to executors and may be called from several threads. They must not
 * change their arguments or keep the arrays that they return.
 */
public interface ConvexFunction extends Serializable {
  /**
   * Evaluates the function.
   *
   * @param x a point
   * @return f(x), or positive infinity outside the domain
   */
  double value(double[] x);

  /**
   * Applies the proximal map.
   *
   * @param rho the positive weight ρ
   * @param v the centre
   * @return argmin f(x) + ρ/2 ‖x − v‖²
   */
  double[] prox(double rho, double[] v);

  /**
   * Projects onto the closure of the domain. Only the proof of infeasibility needs this: with the
   * default, a restricted domain can turn {@code infeasible} into {@code iteration-limit}.
   *
   * @param v a point
   * @return the nearest point to v at which f is finite or is a limit of finite values
   */
  default double[] nearestInDomain(double[] v) {
    return v.clone();
  }

  /**
   * Says which sizes the function is defined for.
   *
   * @param length a number of variables
   * @return whether the function takes a vector of that length
   */
  default boolean accepts(int length) {
    return true;
  }
}
