package io.proxark.internal.function;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Vectors;

/** The set ‖x‖₂ ≤ radius. */
public record L2Ball(double radius) implements Indicator {
  public L2Ball {
    Checks.nonNegative("the radius", radius);
  }

  @Override
  public double[] project(double[] v) {
    double length = Vectors.norm(v);
    return Vectors.times(length <= radius ? 1 : radius / length, v);
  }
}
