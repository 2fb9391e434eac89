package io.proxark.internal.block;

import io.proxark.internal.function.Separable;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.ConvexFunction;

/** f(scales∘x). Unless f is separable, the scales must all be equal. */
public final class Rescaled {
  private Rescaled() {}

  public static ConvexFunction of(ConvexFunction function, double[] scales) {
    return function instanceof Separable terms
        ? new Each(terms, scales)
        : new Whole(function, scales[0]);
  }

  private record Each(Separable terms, double[] scales) implements Separable {
    @Override
    public double value(int j, double x) {
      return terms.value(j, scales[j] * x);
    }

    @Override
    public double prox(int j, double rho, double v) {
      return terms.prox(j, rho / (scales[j] * scales[j]), scales[j] * v) / scales[j];
    }
  }

  private record Whole(ConvexFunction function, double scale) implements ConvexFunction {
    @Override
    public double value(double[] x) {
      return function.value(Vectors.times(scale, x));
    }

    @Override
    public double[] prox(double rho, double[] v) {
      return Vectors.times(
          1 / scale, function.prox(rho / (scale * scale), Vectors.times(scale, v)));
    }
  }
}
