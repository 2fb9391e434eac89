package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;

/**
 * The objective with the kinks of the near terms, and the others taken as straight. With a ridge D
 * it is solved through its dual, a quadratic on a box:
 *
 * <ul>
 *   <li>x⁰ = x − D⁻¹(∇φ + ∇g) is best for the present slopes θ;
 *   <li>u = argmin ½uᵀAD⁻¹Aᵀu − r(x⁰)ᵀu, with θ + u within its bounds;
 *   <li>θ ← θ + u, and x ← x⁰ − D⁻¹Aᵀu.
 * </ul>
 *
 * A variable without a ridge gets a proximal term in its place, whose centre follows it.
 */
final class KinkModel {
  /** With this share of a typical term's curvature in the dual, it hardly slows the sweeps. */
  private static final double FREE_SHARE = 0.05;

  /** But under a strong ridge, a slope of a hundredth must still move it by the reach. */
  private static final double LEAST_FREE = 100;

  private final Kinks kinks;
  private final Point point;
  private final CoefficientPenalty penalty;
  private final int[] free;

  /** D⁻¹, which is 0 for a fixed variable. */
  private final double[] inverse;

  private final double[] slopes;
  private final double[] ofDual;
  private final DualDescent dual;
  private final double firstGap;
  private final double[] firstPull;
  private double[] centre;

  /** ∇φ + ∇g at the point, with the slopes of the last solve. */
  private double[] pull;

  KinkModel(
      Kinks kinks, Point point, CoefficientPenalty penalty, double reach, DualDescent.Pace pace) {
    this.kinks = kinks;
    this.point = point;
    this.penalty = penalty;
    double[] l2 = penalty.l2();
    free = penalty.withoutRidge();
    double[] held = Vectors.of(l2.length, j -> l2[j] == 0 || penalty.isFixed(j) ? 0 : 1 / l2[j]);
    // Columns are standardized, so this sum is a term's mean curvature in the dual.
    double ofFree = Math.max(FREE_SHARE * Vectors.sum(held), LEAST_FREE * reach);
    inverse = Vectors.with(held, free, Vectors.filled(free.length, ofFree));
    centre = point.x();
    firstPull = Vectors.plus(point.gradient(), penalty.gradient(point.x()));
    pull = firstPull;
    double[] move = Vectors.times(-1, Vectors.times(inverse, pull));
    firstGap = point.duality().slack() - Vectors.dot(pull, move) / 2;
    slopes = kinks.slopes().clone();
    ofDual = Vectors.times(-1, Vectors.plus(kinks.residuals(), kinks.times().apply(move)));
    dual =
        new DualDescent(
            kinks.gram().apply(inverse), kinks.lower(), kinks.upper(), slopes, ofDual, pace);
  }

  double firstGap() {
    return firstGap;
  }

  /** Whether the gap came below the target, before the sweeps ran out. */
  boolean solve(double target) {
    boolean solved = dual.solve(target);
    pull = Vectors.plus(firstPull, kinks.adjoint().apply(Vectors.minus(slopes, kinks.slopes())));
    return solved;
  }

  double[] x() {
    return Vectors.minus(centre, Vectors.times(inverse, pull));
  }

  /** What x has gained on the point, if the gap is 0. */
  double gain() {
    double[] x = x();
    return point.duality().slack()
        - Vectors.dot(point.gradient(), Vectors.minus(x, point.x()))
        + Vectors.dot(Vectors.minus(slopes, kinks.slopes()), ofDual)
        - penalty.change(point.x(), x);
  }

  /** The slope that the proximal terms hold. */
  double freeSlope() {
    return Vectors.sumAbs(Vectors.select(pull, free));
  }

  void recentre() {
    double[] next = Vectors.with(centre, free, Vectors.select(x(), free));
    Vectors.addTo(ofDual, -1, kinks.times().apply(Vectors.minus(next, centre)));
    centre = next;
  }

  /** Makes θ the multipliers. */
  void commit() {
    kinks.commit().accept(slopes);
  }
}
