package io.proxark.internal.method.newton;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.penalty.CoefficientPenalty;
import io.proxark.internal.penalty.Metric;
import io.proxark.internal.penalty.PenalizedQuadratic;
import io.proxark.internal.rows.HessianRequest;

/**
 * A Hessian on a working set: the customized metric of a Newton step.
 *
 * @param sampled whether it comes from a sample of the terms
 * @param fresh whether it was computed at the present point
 */
record Curvature(int[] variables, DenseMatrix matrix, boolean sampled, boolean fresh) {
  /** The factor by which a solve with a formed Hessian shrinks its residual. */
  static final double ACCURACY = 1e-8;

  private static final double SAMPLE_PER_VARIABLE = 100;
  private static final double SMALLEST_SAMPLE = 10_000;

  /** Asks for a rough Hessian, from enough of the terms. */
  static HessianRequest sample(int[] variables, double terms) {
    double enough = Math.max(SMALLEST_SAMPLE, SAMPLE_PER_VARIABLE * variables.length);
    return new HessianRequest(variables, (int) Math.max(1, terms / enough));
  }

  /** The least shift, which keeps a metric definite where columns are dependent. */
  static double floor(double[] diagonal) {
    return Math.max(1e-13 * Vectors.maxAbs(diagonal), 1e-100);
  }

  /** With the proximal term δI. */
  Metric metric(double delta) {
    return new Metric.Dense(matrix.shifted(delta + floor(matrix.diagonal())));
  }

  static Curvature of(HessianRequest request, DenseMatrix matrix) {
    return new Curvature(request.variables(), matrix, request.stride() > 1, true);
  }

  /** The minimizer of the penalty plus the quadratic model at a point. */
  double[] minimize(Composite.Point at, CoefficientPenalty penalty) {
    return Vectors.with(
        at.x(),
        variables,
        PenalizedQuadratic.minimize(
            metric(0),
            Vectors.select(at.gradient(), variables),
            penalty.restrict(variables),
            Vectors.select(at.x(), variables),
            ACCURACY));
  }

  boolean covers(double[] x, double[] steepest) {
    return WorkingSet.covers(variables, x, steepest);
  }

  /** The BFGS update, which makes the matrix exact along the last move. */
  Curvature after(Composite.Point from, Composite.Point to) {
    double[] s = Vectors.select(Vectors.minus(to.x(), from.x()), variables);
    double[] y = Vectors.select(Vectors.minus(to.gradient(), from.gradient()), variables);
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
