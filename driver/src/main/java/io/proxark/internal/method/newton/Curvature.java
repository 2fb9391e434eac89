package io.proxark.internal.method.newton;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.rows.HessianRequest;
import java.util.Arrays;

/**
 * A Hessian on a working set: the customized metric of a Newton step.
 *
 * @param sampled whether it comes from a sample of the terms
 * @param fresh whether it was computed at the present point
 */
record Curvature(int[] variables, DenseMatrix matrix, boolean sampled, boolean fresh) {
  static Curvature of(HessianRequest request, DenseMatrix matrix) {
    return new Curvature(request.variables(), matrix, request.stride() > 1, true);
  }

  /** Whether a step on these variables can remove nearly all of the optimality residual. */
  boolean covers(double[] x, double[] steepest) {
    double[] outside = Vectors.with(steepest, variables, new double[variables.length]);
    return Arrays.stream(Vectors.support(x)).allMatch(j -> Arrays.binarySearch(variables, j) >= 0)
        && Vectors.norm(outside) <= 0.1 * Vectors.norm(steepest);
  }

  /** The BFGS update, which makes the matrix exact along the last move. */
  Curvature after(double[] move, double[] gradientChange) {
    double[] s = Vectors.select(move, variables);
    double[] y = Vectors.select(gradientChange, variables);
    double[] expected = matrix.apply(s);
    double seen = Vectors.dot(s, y);
    double assumed = Vectors.dot(s, expected);
    boolean trusted =
        seen > 0.1 * assumed
            && seen < 10 * assumed
            && Vectors.distance(y, expected) > 1e-6 * Vectors.norm(y);
    DenseMatrix updated =
        trusted && Vectors.norm(y) > 1e-11
            ? DenseMatrix.of(
                s.length,
                s.length,
                (i, j) ->
                    matrix.get(i, j) + y[i] * y[j] / seen - expected[i] * expected[j] / assumed)
            : matrix;
    return new Curvature(variables, updated, sampled, false);
  }
}
