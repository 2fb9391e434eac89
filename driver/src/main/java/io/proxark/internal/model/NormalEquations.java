package io.proxark.internal.model;

import io.proxark.internal.data.Scatter;
import io.proxark.internal.data.Summary;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.SymmetricEigen;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.Duality;
import io.proxark.internal.newton.Metric;
import io.proxark.internal.newton.PenalizedQuadratic;
import io.proxark.internal.newton.Point;
import io.proxark.internal.rows.Standardization;
import java.util.Arrays;
import java.util.Optional;

/**
 * The mean squared loss as ½vᵀMv, where v is the variables of a design and then −1. M holds the
 * mean products of their columns and the label. It comes from the summary, and so costs no round.
 */
public final class NormalEquations {
  private static final double ACCURACY = 1e-10;

  /** Rounding may take this share of a tolerance. With more, the rows themselves are asked. */
  private static final double OF_TOLERANCE = 0.1;

  private final Design design;
  private final DenseMatrix products;

  /** A bound on the share by which rounding has changed the loss, at any point. */
  private final double distortion;

  /** Empty unless the loss is that, and the summary has a scatter of all its variables. */
  public static Optional<NormalEquations> of(Design design) {
    return Optional.ofNullable(design.data().summary().scatter())
        .filter(
            scatter ->
                design.family().isQuadratic() && scatter.width() == design.units().size() - 1)
        .map(scatter -> new NormalEquations(design, scatter));
  }

  private NormalEquations(Design design, Scatter scatter) {
    this.design = design;
    this.products = products(design, scatter);
    double least = leastCorrelation(products);
    this.distortion =
        least > 0
            ? scatter.rounding(design.data().summary().rows()) * products.rows() / least
            : Double.POSITIVE_INFINITY;
  }

  private static DenseMatrix products(Design design, Scatter scatter) {
    Standardization units = design.units();
    int intercept = scatter.width();
    int order = intercept + 2;
    double[] scales = Vectors.concat(units.scales(), new double[] {1});
    double[] means = Arrays.copyOf(scatter.means(), order);
    for (int j = 0; j < intercept; j++) {
      means[j] = (means[j] - design.data().shift(j) - units.centres()[j]) / scales[j];
    }
    // The scatter has the label where the variables have the intercept.
    means[intercept + 1] = design.response().of(means[intercept]);
    means[intercept] = 1;
    return DenseMatrix.of(
        order,
        order,
        (i, j) -> {
          double spread =
              i == intercept || j == intercept
                  ? 0
                  : scatter.products().get(Math.min(i, intercept), Math.min(j, intercept));
          return spread / scatter.weight() / (scales[i] * scales[j]) + means[i] * means[j];
        });
  }

  /** The least eigenvalue at a diagonal of ones, without the columns of zeros. */
  private static double leastCorrelation(DenseMatrix products) {
    DenseMatrix used = products.principal(Vectors.support(products.diagonal()));
    double[] roots = Vectors.map(used.diagonal(), Math::sqrt);
    return SymmetricEigen.valuesOf(
        DenseMatrix.of(roots.length, roots.length, (i, j) -> used.get(i, j) / roots[i] / roots[j]))[
        0];
  }

  public DenseMatrix hessian() {
    return products.principal(Columns.all(products.rows() - 1).indices());
  }

  /** M v: the gradient, and one more entry. */
  private double[] times(double[] x) {
    return products.apply(Vectors.concat(x, new double[] {-1}));
  }

  /** The whole Newton step from a point. */
  public double[] step(CoefficientPenalty penalty, double[] x) {
    return PenalizedQuadratic.minimize(
        new Metric.Dense(hessian()).definite(0),
        Arrays.copyOf(times(x), x.length),
        penalty,
        x,
        ACCURACY);
  }

  /**
   * The loss at x, whose part of the gap is what rounding may have changed there and at the
   * optimum. Empty if that is too much for the tolerance, as with collinear columns or an exact
   * fit.
   */
  public Optional<Point> at(double[] x, double tolerance) {
    Summary data = design.data().summary();
    double[] all = times(x);
    double[] gradient = Arrays.copyOf(all, x.length);
    double loss = (Vectors.dot(x, gradient) - all[x.length]) / 2;
    // No residual is larger than if the lightest row had the whole loss.
    double largest = Math.sqrt(2 * loss * data.weight() / data.lightest());
    double tame = loss * Math.min(1, 2 * Duality.WILD * design.spread() / largest);
    double slack = 3 * distortion * loss;
    return slack < OF_TOLERANCE * tolerance * tame
        ? Optional.of(
            new Point(
                x,
                loss,
                gradient,
                null,
                (double) data.rows(),
                0,
                Duality.ofSquares(loss, tame, slack)))
        : Optional.empty();
  }
}
