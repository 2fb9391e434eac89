package io.proxark.internal.newton;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;

/** −weight·log(x_j/unit), for the one variable j. */
public record LogTerm(int variable, double weight, double unit) implements SmoothTerm {
  @Override
  public Point evaluate(double[] x, HessianRequest request) {
    double a = Math.max(0, x[variable]);
    double value = -weight * Math.log(a / unit);
    double[] gradient = new double[x.length];
    gradient[variable] = -weight / a;
    // It has no least value, so its weight stands for its size. Then no fit counts as exact.
    Duality duality = new Duality(value, 0, 0, 0, 0, weight, 0, 0, 0, false);
    return new Point(
        x, value, gradient, request.isNone() ? null : hessian(x, request), 0, 0, duality);
  }

  @Override
  public DenseMatrix hessian(double[] x, HessianRequest request) {
    double[] diagonal = diagonal(x, request.variables());
    return DenseMatrix.of(diagonal.length, diagonal.length, (k, l) -> k == l ? diagonal[k] : 0);
  }

  @Override
  public Metric.Products products(double[] x, int[] variables) {
    double[] diagonal = diagonal(x, variables);
    return new Metric.Products(diagonal, v -> Vectors.times(diagonal, v));
  }

  private double[] diagonal(double[] x, int[] variables) {
    return Vectors.of(
        variables.length, k -> variables[k] == variable ? weight / (x[variable] * x[variable]) : 0);
  }
}
