package io.proxark.internal.function;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Vectors;

/** The set ‖x‖₁ ≤ radius. */
public record L1Ball(double radius) implements Indicator {
  public L1Ball {
    Checks.nonNegative("the radius", radius);
  }

  @Override
  public double[] project(double[] v) {
    if (Vectors.sumAbs(v) <= radius) {
      return v.clone();
    }
    double[] sizes = new Simplex(radius).project(Vectors.map(v, Math::abs));
    return Vectors.of(v.length, j -> Math.signum(v[j]) * sizes[j]);
  }
}
