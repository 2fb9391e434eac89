package io.proxark.internal.newton;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * A smooth term at x.
 *
 * @param value up to a constant
 * @param hessian if it was asked for
 * @param curvedTerms how many terms of the sum have curvature here
 * @param multiplierGain ‖λ̃ − λ‖²/(2β): what an update of the multipliers would gain
 */
public record Point(
    double[] x,
    double value,
    double[] gradient,
    @Nullable DenseMatrix hessian,
    double curvedTerms,
    double multiplierGain,
    Duality duality) {
  /** As a point of the term in these variables, outside which x is zero. */
  Point within(int[] variables) {
    return new Point(
        Vectors.select(x, variables),
        value,
        Vectors.select(gradient, variables),
        null,
        curvedTerms,
        multiplierGain,
        duality);
  }

  public Point plus(Point other) {
    return new Point(
        x,
        value + other.value,
        Vectors.plus(gradient, other.gradient),
        hessian == null || other.hessian == null ? null : hessian.plus(1, other.hessian),
        curvedTerms,
        multiplierGain + other.multiplierGain,
        duality.plus(other.duality));
  }
}
