package io.proxark.internal.function;

import io.proxark.internal.linalg.Lbfgs;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.ConvexFunction;
import io.proxark.spi.SmoothFunction;

/** A function given by its value and gradient; its proximal map is found by L-BFGS. */
public record Smooth(SmoothFunction function) implements ConvexFunction {
  @Override
  public double value(double[] x) {
    return function.evaluate(x, new double[x.length]);
  }

  public double[] gradient(double[] x) {
    double[] gradient = new double[x.length];
    function.evaluate(x, gradient);
    return gradient;
  }

  @Override
  public double[] prox(double rho, double[] v) {
    return Lbfgs.minimize(
        (x, gradient) -> {
          double value = function.evaluate(x, gradient);
          double[] move = Vectors.minus(x, v);
          Vectors.addTo(gradient, rho, move);
          return value + rho / 2 * Vectors.dot(move, move);
        },
        v,
        1e-12);
  }
}
