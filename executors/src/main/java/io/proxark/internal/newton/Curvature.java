package io.proxark.internal.newton;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * A Hessian on a working set: the customized metric of a Newton step.
 *
 * @param sampled whether it comes from a rough sample of the terms
 * @param fresh whether it was computed at the present point
 */
record Curvature(int[] variables, DenseMatrix matrix, boolean sampled, boolean fresh) {
  /** The factor by which a solve with a formed Hessian shrinks its residual. */
  static final double ACCURACY = 1e-8;

  /** A Hessian is kept for as long as each step leaves less than this share of the residual. */
  private static final double SLOW = 0.1;

  /** A secant that differs from the matrix by this factor is rounding, or spans a kink. */
  private static final double TRUSTED = 10;

  static Curvature of(HessianRequest request, DenseMatrix matrix) {
    return new Curvature(request.variables(), matrix, !request.fine(), true);
  }

  static @Nullable Curvature at(Point point, HessianRequest request) {
    return request.isNone() ? null : of(request, requireNonNull(point.hessian()));
  }

  /** With the proximal term δI. */
  Metric metric(double delta) {
    return new Metric.Dense(matrix).definite(delta);
  }

  boolean isWorn(double fall) {
    return !fresh && fall > SLOW;
  }

  /** The BFGS update, which makes the matrix exact along the last move. */
  Curvature after(Point from, Point to) {
    double[] s = Vectors.select(Vectors.minus(to.x(), from.x()), variables);
    double[] y = Vectors.select(Vectors.minus(to.gradient(), from.gradient()), variables);
    double[] expected = matrix.apply(s);
    double seen = Vectors.dot(s, y);
    double assumed = Vectors.dot(s, expected);
    DenseMatrix updated =
        seen > assumed / TRUSTED && seen < TRUSTED * assumed
            ? DenseMatrix.of(
                s.length,
                s.length,
                (i, j) ->
                    matrix.get(i, j) + y[i] * y[j] / seen - expected[i] * expected[j] / assumed)
            : matrix;
    return new Curvature(variables, updated, sampled, false);
  }
}
