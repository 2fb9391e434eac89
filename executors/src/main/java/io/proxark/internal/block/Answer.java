package io.proxark.internal.block;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.ConvexFunction;

/** A minimizer x and a true subgradient of f there, so an inexact answer cannot pass for exact. */
public record Answer(double[] x, double[] subgradient) {
  /** The answer of a proximal map at v: ρ(v − x) is a subgradient at x. */
  static Answer ofProx(ConvexFunction function, double rho, double[] v) {
    double[] x = function.prox(rho, v);
    require(
        x.length == v.length,
        "the prox of {} turned {} numbers into {}",
        function.getClass().getName(),
        v.length,
        x.length);
    return new Answer(x, Vectors.times(rho, Vectors.minus(v, x)));
  }
}
