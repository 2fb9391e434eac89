package io.proxark.internal.function;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.ConvexFunction;

/** weight·Σ|x_{j+1} − x_j|. */
public record TotalVariation(double weight) implements ConvexFunction {
  public TotalVariation {
    Checks.nonNegative("the weight", weight);
  }

  @Override
  public double value(double[] x) {
    double sum = 0;
    for (int j = 1; j < x.length; j++) {
      sum += Math.abs(x[j] - x[j - 1]);
    }
    return weight * sum;
  }

  @Override
  public double[] prox(double rho, double[] v) {
    return on(v.length).prox(rho, v);
  }

  /** The same function of so many variables, for many proximal maps. */
  public CoefficientPenalty on(int n) {
    return CoefficientPenalty.none(n)
        .with(new Chain(Vectors.of(n, j -> j + 1 < n ? weight : 0), Vectors.filled(n, 1)));
  }
}
