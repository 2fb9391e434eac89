package io.proxark.internal.newton;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;

/** slopesᵀx, which is no part of the user's objective. */
public record Linear(double[] slopes) implements SmoothTerm {
  @Override
  public Point evaluate(double[] x, HessianRequest request) {
    return new Point(
        x,
        Vectors.dot(slopes, x),
        slopes,
        request.isNone() ? null : hessian(x, request),
        0,
        0,
        Duality.ofPenalty(0, 0, 0));
  }

  @Override
  public DenseMatrix hessian(double[] x, HessianRequest request) {
    return DenseMatrix.zeros(request.variables().length, request.variables().length);
  }

  @Override
  public Metric.Products products(double[] x, int[] variables) {
    return new Metric.Products(new double[variables.length], v -> new double[v.length]);
  }
}
