package io.proxark.internal.newton;

import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * The terms of a kinked sum that lie near their kinks. Term i is max θ·r_i over lower_i ≤ θ ≤
 * upper_i, with r_i affine in x. Let A be the derivative of r.
 *
 * @param slopes the θ that attain it in the smoothed terms
 * @param residuals r
 * @param times d ↦ A d
 * @param adjoint u ↦ Aᵀu
 * @param gram A diag(w) Aᵀ, for given w
 * @param commit makes the slopes of all terms their multipliers, with others for the near ones
 * @param all whether no term is left out
 */
public record Kinks(
    double[] slopes,
    double[] residuals,
    double[] lower,
    double[] upper,
    UnaryOperator<double[]> times,
    UnaryOperator<double[]> adjoint,
    Function<double[], Overlaps> gram,
    Consumer<double[]> commit,
    boolean all) {
  /** For each term that is not settled on one side of its kink, this many in all are taken. */
  public static final double WIDENING = 2;
}
