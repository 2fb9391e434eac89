package io.proxark.internal.function;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.ConvexFunction;

/** weight·‖x‖₂. */
public record L2Norm(double weight) implements ConvexFunction {
  public L2Norm {
    Checks.nonNegative("the weight", weight);
  }

  @Override
  public double value(double[] x) {
    return weight * Vectors.norm(x);
  }

  @Override
  public double[] prox(double rho, double[] v) {
    return Vectors.times(shrinkage(Vectors.norm(v), weight / rho), v);
  }

  /** The factor that shortens a vector of this length by the amount, to no less than zero. */
  static double shrinkage(double length, double amount) {
    return length <= amount ? 0 : 1 - amount / length;
  }
}
