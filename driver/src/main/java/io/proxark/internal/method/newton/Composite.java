package io.proxark.internal.method.newton;

import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.penalty.Metric;
import io.proxark.internal.rows.HessianRequest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The smooth part φ of min φ(x) + g(x): the augmented Lagrangian at the present multipliers, or the
 * loss itself if that is smooth. Each method is one round.
 */
public interface Composite<P extends Composite.Point> {
  /** φ at a point. */
  interface Point {
    double[] x();

    double value();

    double[] gradient();

    /** The Hessian, if it was asked for. */
    @Nullable DenseMatrix hessian();

    /** How many terms of the sum have curvature here. */
    double curvedTerms();

    /** ‖λ̃ − λ‖²/(2β): what an update of the multipliers would gain. */
    double multiplierGain();

    /** Whether the multipliers, and not just x, still keep the point from being good enough. */
    boolean needsMultipliers();
  }

  /**
   * What a method may assume.
   *
   * @param reach a long but plausible move of a variable
   * @param entries the cost of an evaluation, in multiplications
   * @param quadratic whether the Hessian is constant
   * @param augmented whether there are multipliers
   * @param sampleable whether a sample of the terms gives a fair Hessian
   * @param coupled whether terms tie variables together, so that none can be screened alone
   */
  record Shape(
      double reach,
      double entries,
      boolean quadratic,
      boolean augmented,
      boolean sampleable,
      boolean coupled) {
    /**
     * The largest Hessian worth forming. On little data, its entries soon cost more than products
     * do.
     */
    int largestFormed() {
      return coupled
          ? FunctionBlock.LARGEST_FACTORED
          : (int) Vectors.clamp(Math.sqrt(entries / 8), 1000, FunctionBlock.LARGEST_FACTORED);
    }
  }

  Shape shape();

  P evaluate(double[] x, @Nullable HessianRequest request);

  /** Several points in one round. Only for a φ without multipliers. */
  List<P> evaluateAll(List<double[]> points);

  /** λ ← λ̃ at x, and β ← growth·β; then evaluates there. */
  P updateMultipliers(double[] x, double growth, @Nullable HessianRequest request);

  DenseMatrix hessian(double[] x, HessianRequest request);

  /** The Hessian as products, each a round. The variables include all that are not zero. */
  Metric.Products hessianProducts(double[] x, int[] variables);

  /** The derivative of φ along a direction, at each of several step lengths. */
  double[] slopesAlong(double[] x, double[] direction, double[] lengths);
}
