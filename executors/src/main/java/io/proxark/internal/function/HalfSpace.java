package io.proxark.internal.function;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Vectors;

/** The set aᵀx ≤ b. */
public record HalfSpace(double[] normal, double bound) implements Indicator {
  public HalfSpace {
    require(Vectors.norm(Checks.finite("the normal", normal)) > 0, "the normal must not be zero");
    Checks.finite("the bound", bound);
  }

  @Override
  public double[] project(double[] v) {
    double excess = Math.max(0, Vectors.dot(normal, v) - bound);
    return Vectors.plus(v, -excess / Vectors.dot(normal, normal), normal);
  }

  @Override
  public boolean accepts(int length) {
    return length == normal.length;
  }
}
