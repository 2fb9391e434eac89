package io.proxark.internal.model;

import io.proxark.internal.data.Scatter;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.Metric;
import io.proxark.internal.newton.PenalizedQuadratic;
import io.proxark.internal.rows.Standardization;
import java.util.Optional;

/**
 * The mean squared loss as ½xᵀHx + gᵀx and a constant, in the variables of a design. It comes from
 * the summary, and so costs no round. It gives a start and the Hessian. Every gap still comes from
 * a pass.
 */
public record NormalEquations(DenseMatrix hessian, double[] gradient) {
  private static final double ACCURACY = 1e-10;

  /** Empty unless the loss is that, and the summary has a scatter of all its variables. */
  public static Optional<NormalEquations> of(Design design) {
    Scatter scatter = design.data().summary().scatter();
    Standardization units = design.units();
    int last = units.size() - 1;
    if (scatter == null || !design.family().isQuadratic() || scatter.width() != last) {
      return Optional.empty();
    }
    // The last variable is the intercept, and the last column of the scatter is the label.
    double[] means =
        Vectors.of(
            units.size(),
            j ->
                j == last
                    ? 1
                    : (scatter.means()[j] - design.data().shift(j) - units.centres()[j])
                        / units.scales()[j]);
    double ofLabel = design.response().of(scatter.means()[last]);
    DenseMatrix.Entries covariance =
        (i, j) ->
            scatter.products().get(i, j)
                / scatter.weight()
                / (units.scales()[i] * units.scales()[j]);
    return Optional.of(
        new NormalEquations(
            DenseMatrix.of(
                units.size(),
                units.size(),
                (i, j) -> (Math.max(i, j) == last ? 0 : covariance.at(i, j)) + means[i] * means[j]),
            Vectors.of(
                units.size(),
                j -> -(j == last ? 0 : covariance.at(j, last)) - means[j] * ofLabel)));
  }

  /** The whole Newton step from a point. */
  public double[] step(CoefficientPenalty penalty, double[] x) {
    double[] slopes = Vectors.plus(gradient, hessian.apply(x));
    return PenalizedQuadratic.minimize(
        new Metric.Dense(hessian).definite(0), slopes, penalty, x, ACCURACY);
  }
}
