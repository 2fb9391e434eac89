package io.proxark.internal.newton;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The φ of min φ(x) + g(x): a smooth function, or an augmented Lagrangian at its present
 * multipliers. Over an engine, each method is one round.
 */
public interface SmoothTerm {
  Point evaluate(double[] x, HessianRequest request);

  /** Without a Hessian. */
  default Point evaluate(double[] x) {
    return evaluate(x, HessianRequest.NONE);
  }

  /** The same to about seven digits, if that is cheaper. Nothing may be certified by it. */
  default Point estimate(double[] x) {
    return evaluate(x);
  }

  /** A term in some of the variables, which are ascending, with all others at zero. */
  record Part(int[] variables, Function<double[], Point> evaluation) {}

  /** One that has at least these variables, if it is much cheaper to evaluate than the whole. */
  default Optional<Part> part(int[] variables) {
    return Optional.empty();
  }

  default List<Point> evaluateAll(List<double[]> points) {
    return points.stream().map(x -> evaluate(x)).toList();
  }

  DenseMatrix hessian(double[] x, HessianRequest request);

  /** The Hessian as products, each a round. The variables include all that are not zero. */
  Metric.Products products(double[] x, int[] variables);

  /** The derivative of φ along a direction, at each of several step lengths. */
  default double[] slopesAlong(double[] x, double[] direction, double[] lengths) {
    return Vectors.map(
        lengths, t -> Vectors.dot(evaluate(Vectors.plus(x, t, direction)).gradient(), direction));
  }

  /** The leading correlations of the term's columns, if it has columns. It takes two rounds. */
  default @Nullable Spectrum spectrum(int rank, double terms) {
    return null;
  }

  /** The terms near their kinks, if the term has kinks and the budget has room for those. */
  default Optional<Kinks> kinks(double[] x) {
    return Optional.empty();
  }

  /** λ ← λ̃ at x, if there are multipliers. */
  default void updateMultipliers(double[] x) {}

  /**
   * The same term with the curvature that a certificate measures by. It does not depend on β, and a
   * straight piece of slope θ has |θ|/reach.
   */
  default SmoothTerm stiffened(double reach) {
    return this;
  }
}
