package io.proxark.internal.function;

import io.proxark.spi.ConvexFunction;

/** A function whose value is cheaper or more exact where a subgradient is known. */
public interface ValueFromSubgradient extends ConvexFunction {
  /** f(x), given s ∈ ∂f(x). */
  double value(double[] x, double[] subgradient);

  /** f(x) for any function, given s ∈ ∂f(x). */
  static double of(ConvexFunction function, double[] x, double[] subgradient) {
    return function instanceof ValueFromSubgradient known
        ? known.value(x, subgradient)
        : function.value(x);
  }
}
