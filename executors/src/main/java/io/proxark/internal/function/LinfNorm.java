package io.proxark.internal.function;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.ConvexFunction;

/** weight·max|x_j|. */
public record LinfNorm(double weight) implements ConvexFunction {
  public LinfNorm {
    Checks.nonNegative("the weight", weight);
  }

  @Override
  public double value(double[] x) {
    return weight * Vectors.maxAbs(x);
  }

  /** Moreau: v less its projection onto the dual ball. */
  @Override
  public double[] prox(double rho, double[] v) {
    return Vectors.minus(v, new L1Ball(weight / rho).project(v));
  }
}
