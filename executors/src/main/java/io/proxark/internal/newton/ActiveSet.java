package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.ConjugateGradient;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.util.function.UnaryOperator;

/**
 * How a minimizer answers a small force. Zeros, bounds and fusions stay as they are, so the penalty
 * is smooth in what is left: x moves by (H + ∇²g)⁻¹b on its {@link Face}.
 */
public final class ActiveSet {
  private static final int MOST_STEPS = 1000;

  private ActiveSet() {}

  /**
   * To this relative accuracy. Of more variables than that, the Hessian is known by its products.
   */
  public static double[] solve(
      SmoothTerm term,
      CoefficientPenalty penalty,
      double[] x,
      double[] force,
      int largestHessian,
      double accuracy) {
    Runs runs = penalty.chain().hasRuns(x) ? new Runs(penalty.chain(), x) : null;
    CoefficientPenalty onRuns = runs == null ? penalty : runs.gather(penalty);
    Face face = new Face(onRuns, runs == null ? x : onRuns.snapped(runs.levels(x)));
    int[] free = face.variables();
    double[] none = new double[onRuns.size()];
    UnaryOperator<double[]> spread =
        y -> runs == null ? Vectors.with(none, free, y) : runs.spread(Vectors.with(none, free, y));
    UnaryOperator<double[]> gather = v -> Vectors.select(runs == null ? v : runs.gather(v), free);
    double[] reach = spread.apply(Vectors.filled(free.length, 1));
    int[] moving = Vectors.support(reach);
    if (moving.length == 0) {
      return new double[x.length];
    }
    Metric hessian =
        (moving.length > largestHessian
                ? term.products(x, moving)
                : new Metric.Dense(term.hessian(x, new HessianRequest(moving, 1))))
            .definite(0);
    UnaryOperator<double[]> down = y -> Vectors.select(spread.apply(y), moving);
    UnaryOperator<double[]> up = v -> gather.apply(Vectors.with(new double[x.length], moving, v));
    UnaryOperator<double[]> times =
        y -> Vectors.plus(up.apply(hessian.apply(down.apply(y))), face.curvatureTimes(y));
    double[] added =
        Vectors.over(down.apply(face.curvatureDiagonal()), Vectors.select(reach, moving));
    UnaryOperator<double[]> inverse = inverse(hessian, added);
    return spread.apply(
        ConjugateGradient.solve(
            times,
            r -> up.apply(inverse.apply(down.apply(r))),
            gather.apply(force),
            accuracy,
            MOST_STEPS,
            step -> {}));
  }

  /** Of H plus a diagonal; approximate unless H is a matrix. */
  private static UnaryOperator<double[]> inverse(Metric hessian, double[] added) {
    if (hessian instanceof Metric.Dense dense) {
      return Cholesky.ofSemidefinite(
              DenseMatrix.of(
                  added.length,
                  added.length,
                  (i, j) -> dense.matrix().get(i, j) + (i == j ? added[i] : 0)))
          ::solve;
    }
    double[] diagonal = Vectors.plus(hessian.diagonal(), added);
    Metric.Preconditioner better = hessian.preconditioner();
    return better == null
        ? r -> Vectors.over(r, diagonal)
        : better.on(Columns.all(added.length).indices(), diagonal);
  }
}
