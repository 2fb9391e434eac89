package io.proxark.internal.function;

import io.proxark.internal.linalg.Vectors;

/** The set of (t, z) with ‖z‖₂ ≤ t; t is the first entry. */
public record SecondOrderCone() implements Indicator {
  @Override
  public double[] project(double[] v) {
    double length = Math.sqrt(Vectors.dot(v, 1, v, 1, v.length - 1));
    if (length <= v[0]) {
      return v.clone();
    }
    if (length <= -v[0]) {
      return new double[v.length];
    }
    double height = (v[0] + length) / 2;
    double[] x = Vectors.times(height / length, v);
    x[0] = height;
    return x;
  }
}
