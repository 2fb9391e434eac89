package io.proxark.internal.linear;

import io.proxark.control.Status;
import io.proxark.internal.data.Moments;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.penalty.CoefficientPenalty;
import io.proxark.internal.penalty.PenaltyDual;
import io.proxark.internal.rows.LossSums;
import java.util.stream.IntStream;

/**
 * Certifies a linear model. The slopes θ of the loss at the model are a dual point once they are
 * scaled by some t ≤ 1 into the domain of the penalty's conjugate, and weak duality then bounds the
 * distance to the optimum.
 *
 * <p>No scaling helps a variable without a penalty, such as the intercept. Its slope r is the KKT
 * residual that is reported as the dual residual, and the gap is charged |r| times a generous
 * distance, so that it does not pass for small while r matters.
 */
final class DualityGap {
  /** An objective that tends to zero is measured against this share of the first one seen. */
  private static final double FLOOR = 1e-8;

  private final Design design;
  private final Couplings couplings;
  private double firstLoss = Double.NaN;
  private double firstSlope;

  DualityGap(Design design, Couplings couplings) {
    this.design = design;
    this.couplings = couplings;
  }

  /** The size that errors in this objective are relative to. */
  double size(double objective) {
    return Math.max(Math.abs(objective), FLOOR * firstLoss);
  }

  Certificate certify(CoefficientPenalty penalty, MeanLoss.Point point) {
    return certify(penalty, point.x(), point.sums(), point.gradient(), point.coupled());
  }

  /** The gradient is that of the mean loss and the couplings, in the variables. */
  Certificate certify(
      CoefficientPenalty penalty,
      double[] x,
      LossSums sums,
      double[] gradient,
      Couplings.At coupled) {
    double slope = Math.sqrt(sums.slopeSquares / sums.weight);
    if (Double.isNaN(firstLoss)) {
      firstLoss = Math.abs(sums.value / sums.weight);
      firstSlope = slope;
    }
    double objective = sums.value / sums.weight + penalty.value(x) + coupled.value;
    PenaltyDual dual = new PenaltyDual(penalty, x, Vectors.times(-1, gradient));
    double[] r = dual.residual();
    double t = dual.largestScale();
    double bound =
        -sums.meanConjugate(t) - dual.conjugate(t) - t * (coupled.conjugate + Vectors.dot(r, x));
    double doubt =
        Vectors.sum(Vectors.of(x.length, j -> Math.abs(r[j]) * (design.spread() + Math.abs(x[j]))));
    double violation = couplings.violation(x, 1e-3 * design.spread());
    Certificate scaled =
        new Certificate(
            objective,
            Vectors.ratio(
                Math.abs(objective - bound) + t * doubt + coupled.violationCost, size(objective)),
            violation,
            Vectors.ratio(t * Vectors.maxAbs(r), Math.max(slope, Math.sqrt(FLOOR) * firstSlope)));
    // θ = 0 is a dual point too, and the better one where the model fits the data exactly.
    Certificate trivial =
        new Certificate(
            objective,
            Vectors.ratio(Math.abs(objective + sums.meanConjugate(0)), size(objective)),
            violation,
            0);
    Certificate best =
        trivial.gap() < Math.max(scaled.gap(), scaled.dualResidual()) || Double.isNaN(scaled.gap())
            ? trivial
            : scaled;
    return separates(penalty, x, sums) ? best.withVerdict(Status.UNBOUNDED) : best;
  }

  /**
   * Whether every row is on its right side, so that any multiple of x is better still and allowed.
   */
  private boolean separates(CoefficientPenalty penalty, double[] x, LossSums sums) {
    Moments offsets = design.data().summary().response();
    return design.spec().loss().kind().hasProbabilities()
        && sums.doubt == 0
        && couplings.count() == 0
        && offsets.means()[1] == 0
        && offsets.squares()[1] == 0
        && IntStream.range(0, x.length).allMatch(j -> penalty.isFreeToward(j, x[j]));
  }
}
