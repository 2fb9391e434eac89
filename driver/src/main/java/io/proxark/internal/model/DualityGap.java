package io.proxark.internal.model;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.function.PenaltyDual;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.newton.Duality;
import io.proxark.internal.newton.Point;

/**
 * Certifies a linear model. The slopes θ of the loss at the model are a dual point once they are
 * scaled by some t ≤ 1 into the domain of the penalty's conjugate, and weak duality then bounds the
 * distance to the optimum.
 *
 * <p>No scaling helps a variable without a penalty, such as the intercept. Its slope r, relative to
 * the typical θ, is charged to the gap; {@link FreeVariables} then looks at it more closely.
 *
 * @param ofPenalized what the error would be without that slope
 */
public record DualityGap(Certificate certificate, double ofPenalized) {
  /** The rounding of a gradient, as a share of the typical slope. */
  static final double ROUNDING = 1e-14;

  public static DualityGap of(CoefficientPenalty penalty, Point point, double spread) {
    return of(penalty, point, penalty.steepest(point.x(), point.gradient()), spread);
  }

  /** The same, given the penalty's steepest slopes there. */
  public static DualityGap of(
      CoefficientPenalty penalty, Point point, double[] steepest, double spread) {
    double[] x = point.x();
    Duality loss = point.duality();
    double own = penalty.value(x);
    if (!Double.isFinite(loss.slope())) {
      // Beside slopes whose squares overflow, every error would look small.
      double unknown = Double.POSITIVE_INFINITY;
      return new DualityGap(
          new Certificate(loss.objective() + own, unknown, loss.violation(), unknown), unknown);
    }
    PenaltyDual dual =
        PenaltyDual.of(penalty, x, point.gradient(), ROUNDING * loss.slopeSize(spread));
    double t = dual.largestScale();
    double size = loss.size(own, spread);
    double whole = own + loss.otherPenalties() + loss.excess();
    double ofPenalty = own + dual.lessProduct();
    // Wild rows enter the scaling's part as they enter the whole, and no other part.
    double ofHeld =
        Vectors.ratio(loss.ofScaling(t), Math.max(whole, size))
            + Vectors.ratio(
                Math.abs(ofPenalty) + loss.slack() + (1 - t) * loss.otherPenalties(), size);
    double gap = ofHeld + Vectors.ratio(dual.residualSum(), loss.slopeSize(spread));
    Steps steps = Steps.of(penalty, point, steepest, spread);
    double step = Math.max(steps.free, steps.held);
    // θ = 0 is a dual point too, and the better one where the model fits the data exactly.
    double trivial = Vectors.ratio(whole, size);
    boolean exact = trivial < Math.max(gap, step) || Double.isNaN(gap);
    return new DualityGap(
        new Certificate(
            loss.objective() + own, exact ? trivial : gap, loss.violation(), exact ? 0 : step),
        Math.max(ofHeld, steps.held));
  }

  /**
   * The gradient that the penalty leaves, relative to θ. For coefficients with a penalty it is
   * enough that the step it asks for is small beside them: its square counts, as in the gap.
   */
  private record Steps(double free, double held) {
    static Steps of(CoefficientPenalty penalty, Point point, double[] steepest, double spread) {
      double[] x = point.x();
      double ofFree = 0;
      double stepSquares = 0;
      double heldSquares = 0;
      double stiffness = point.duality().stiffness();
      double[] l2 = penalty.l2();
      for (int[] kind : new int[][] {penalty.kinds().plain(), penalty.kinds().others()}) {
        for (int j : kind) {
          if (l2[j] > 0 || penalty.l1()[j] > 0) {
            double step = steepest[j] / (stiffness + l2[j]);
            stepSquares += step * step;
            heldSquares += x[j] * x[j];
          } else {
            ofFree = Math.max(ofFree, Math.abs(steepest[j]));
          }
        }
      }
      double slopes = point.duality().slopeSize(spread);
      return new Steps(
          Vectors.ratio(ofFree, slopes),
          Math.min(
              Vectors.ratio(Vectors.maxAbs(steepest), slopes),
              Vectors.ratio(stepSquares, heldSquares)));
    }
  }
}
