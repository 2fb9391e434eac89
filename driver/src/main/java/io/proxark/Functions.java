package io.proxark;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.function.AffineSet;
import io.proxark.internal.function.Box;
import io.proxark.internal.function.Conjugate;
import io.proxark.internal.function.DiagonalQuadratic;
import io.proxark.internal.function.ElasticNet;
import io.proxark.internal.function.GroupL2;
import io.proxark.internal.function.HalfSpace;
import io.proxark.internal.function.L1Ball;
import io.proxark.internal.function.L2Ball;
import io.proxark.internal.function.L2Norm;
import io.proxark.internal.function.LeastSquares;
import io.proxark.internal.function.LinfNorm;
import io.proxark.internal.function.LogBarrier;
import io.proxark.internal.function.LossSum;
import io.proxark.internal.function.NegativeLogDet;
import io.proxark.internal.function.NuclearNorm;
import io.proxark.internal.function.PsdCone;
import io.proxark.internal.function.Quadratic;
import io.proxark.internal.function.SecondOrderCone;
import io.proxark.internal.function.SeparableSum;
import io.proxark.internal.function.Simplex;
import io.proxark.internal.function.Simplices;
import io.proxark.internal.function.Smooth;
import io.proxark.internal.function.TotalVariation;
import io.proxark.internal.function.Transformed;
import io.proxark.internal.function.Values;
import io.proxark.internal.interior.ConeForm;
import io.proxark.internal.interior.FunctionSum;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.loss.Hinge;
import io.proxark.internal.loss.Huber;
import io.proxark.internal.loss.Logistic;
import io.proxark.internal.loss.Poisson;
import io.proxark.internal.loss.Quantile;
import io.proxark.internal.loss.SquaredHinge;
import io.proxark.spi.ConvexFunction;
import io.proxark.spi.LinearOperator;
import io.proxark.spi.SmoothFunction;
import java.util.Arrays;
import java.util.List;

/**
 * The convex functions that come with Proxark, and rules that make new ones from them.
 *
 * <p>Where a parameter is an array with an entry for each variable, an array of one entry stands
 * for all of them. Matrix variables are flattened by rows. Arrays are copied.
 */
public final class Functions {
  private static final Values ZERO = Values.of(0);
  private static final Values ONE = Values.of(1);

  private Functions() {}

  /** {@return 0} */
  public static ConvexFunction zero() {
    return new DiagonalQuadratic(0, ZERO);
  }

  /**
   * {@return cᵀx}
   *
   * @param c the costs
   */
  public static ConvexFunction linear(double... c) {
    return new DiagonalQuadratic(0, Values.of(c));
  }

  /**
   * {@return xᵀPx/2 + qᵀx}
   *
   * @param p symmetric and positive semidefinite
   * @param q the linear term
   */
  public static ConvexFunction quadratic(double[][] p, double[] q) {
    return new Quadratic(DenseMatrix.of(p), q.clone());
  }

  /**
   * {@return ‖Cx − d‖²/2}
   *
   * @param c the matrix
   * @param d the target
   */
  public static ConvexFunction leastSquares(LinearOperator c, double[] d) {
    return new LeastSquares(c, d.clone());
  }

  /**
   * {@return Σ w_j|x_j|}
   *
   * @param weights the w_j
   */
  public static ConvexFunction l1(double... weights) {
    return new ElasticNet(Values.of(weights), 0);
  }

  /**
   * {@return weight·‖x‖₂}
   *
   * @param weight 0 or more
   */
  public static ConvexFunction l2(double weight) {
    return new L2Norm(weight);
  }

  /**
   * {@return weight/2·‖x‖²}
   *
   * @param weight 0 or more
   */
  public static ConvexFunction squaredL2(double weight) {
    return new DiagonalQuadratic(weight, ZERO);
  }

  /**
   * {@return weight·max|x_j|}
   *
   * @param weight 0 or more
   */
  public static ConvexFunction linf(double weight) {
    return new LinfNorm(weight);
  }

  /**
   * {@return weight·Σ_g ‖x_g‖₂}
   *
   * @param groups the number of each variable's group
   * @param weight 0 or more
   */
  public static ConvexFunction groupL2(int[] groups, double weight) {
    return new GroupL2(groups.clone(), weight);
  }

  /**
   * {@return l1·‖x‖₁ + l2/2·‖x‖²}
   *
   * @param l1 0 or more
   * @param l2 0 or more
   */
  public static ConvexFunction elasticNet(double l1, double l2) {
    return new ElasticNet(Values.of(l1), l2);
  }

  /**
   * {@return weight times the sum of the singular values of X}
   *
   * @param rows the height of X
   * @param columns the width of X
   * @param weight 0 or more
   */
  public static ConvexFunction nuclear(int rows, int columns, double weight) {
    return new NuclearNorm(rows, columns, weight);
  }

  /**
   * {@return weight·Σ|x_(j+1) − x_j|}
   *
   * @param weight 0 or more
   */
  public static ConvexFunction totalVariation(double weight) {
    return new TotalVariation(weight);
  }

  /**
   * {@return the sum of x_j²/2 up to |x_j| = δ, and of δ(|x_j| − δ/2) beyond}
   *
   * @param delta δ, positive
   */
  public static ConvexFunction huber(double delta) {
    return new LossSum(new Huber(delta), ZERO, ONE);
  }

  /**
   * {@return Σ max(0, 1 − y_j x_j)}
   *
   * @param labels the y_j, each −1 or 1
   */
  public static ConvexFunction hinge(double... labels) {
    return new LossSum(new Hinge(), signs(labels), ONE);
  }

  /**
   * {@return Σ max(0, 1 − y_j x_j)²}
   *
   * @param labels the y_j, each −1 or 1
   */
  public static ConvexFunction squaredHinge(double... labels) {
    return new LossSum(new SquaredHinge(), signs(labels), ONE);
  }

  /**
   * {@return Σ max(q(y_j − x_j), (q − 1)(y_j − x_j))}
   *
   * @param quantile q, between 0 and 1
   * @param targets the y_j
   */
  public static ConvexFunction pinball(double quantile, double[] targets) {
    return new LossSum(new Quantile(quantile), Values.of(targets), ONE);
  }

  /**
   * {@return Σ log(1 + exp(−y_j x_j))}
   *
   * @param labels the y_j, each −1 or 1
   */
  public static ConvexFunction logistic(double... labels) {
    return new LossSum(new Logistic(), signs(labels), ONE);
  }

  /**
   * {@return Σ exp(x_j) − y_j x_j}
   *
   * @param counts the y_j, 0 or more
   */
  public static ConvexFunction poisson(double... counts) {
    Arrays.stream(counts).forEach(count -> Checks.nonNegative("a count", count));
    return new LossSum(new Poisson(), Values.of(counts), ONE);
  }

  /**
   * {@return −Σ w_j log x_j}
   *
   * @param weights the w_j, positive
   */
  public static ConvexFunction logBarrier(double... weights) {
    return new LogBarrier(Values.of(weights));
  }

  /** {@return −log det X, for a symmetric positive definite X} */
  public static ConvexFunction negativeLogDet() {
    return new NegativeLogDet();
  }

  /**
   * {@return the indicator of one point}
   *
   * @param point that point
   */
  public static ConvexFunction point(double... point) {
    return box(point, point);
  }

  /**
   * {@return the indicator of lower ≤ x ≤ upper}
   *
   * @param lower may be −∞
   * @param upper may be ∞
   */
  public static ConvexFunction box(double[] lower, double[] upper) {
    return new Box(Values.of(lower), Values.of(upper));
  }

  /** {@return the indicator of x ≥ 0} */
  public static ConvexFunction nonNegative() {
    return new Box(ZERO, Values.of(Double.POSITIVE_INFINITY));
  }

  /**
   * {@return the indicator of aᵀx ≤ b}
   *
   * @param a the normal
   * @param b the bound
   */
  public static ConvexFunction halfSpace(double[] a, double b) {
    return new HalfSpace(a.clone(), b);
  }

  /**
   * {@return the indicator of Cx = d}
   *
   * @param c the matrix
   * @param d the target
   */
  public static ConvexFunction affineSet(double[][] c, double[] d) {
    return AffineSet.of(DenseMatrix.of(c), d);
  }

  /**
   * {@return the indicator of x ≥ 0, Σ x_j = total}
   *
   * @param total 0 or more
   */
  public static ConvexFunction simplex(double total) {
    return new Simplex(total);
  }

  /**
   * {@return the indicator of many simplices: x ≥ 0, and each run of x adds up to its total}
   *
   * @param sizes the lengths of the runs, which follow one another
   * @param totals one for all runs, or one for each
   */
  public static ConvexFunction simplices(int[] sizes, double... totals) {
    return Simplices.of(sizes, Values.of(totals), true);
  }

  /**
   * {@return the indicator of many budgets: x ≥ 0, and each run of x adds up to at most its total}
   *
   * @param sizes the lengths of the runs, which follow one another
   * @param totals one for all runs, or one for each
   */
  public static ConvexFunction budgets(int[] sizes, double... totals) {
    return Simplices.of(sizes, Values.of(totals), false);
  }

  /**
   * {@return the indicator of ‖x‖₁ ≤ radius}
   *
   * @param radius 0 or more
   */
  public static ConvexFunction l1Ball(double radius) {
    return new L1Ball(radius);
  }

  /**
   * {@return the indicator of ‖x‖₂ ≤ radius}
   *
   * @param radius 0 or more
   */
  public static ConvexFunction l2Ball(double radius) {
    return new L2Ball(radius);
  }

  /**
   * {@return the indicator of max|x_j| ≤ radius}
   *
   * @param radius 0 or more
   */
  public static ConvexFunction linfBall(double radius) {
    return new Box(Values.of(-Checks.nonNegative("the radius", radius)), Values.of(radius));
  }

  /** {@return the indicator of ‖z‖₂ ≤ t, where x = (t, z)} */
  public static ConvexFunction secondOrderCone() {
    return new SecondOrderCone();
  }

  /** {@return the indicator of the symmetric positive semidefinite matrices} */
  public static ConvexFunction psdCone() {
    return new PsdCone();
  }

  /**
   * {@return factor·f(x)}
   *
   * @param f any function
   * @param factor positive
   */
  public static ConvexFunction scale(ConvexFunction f, double factor) {
    return Transformed.scale(f, factor);
  }

  /**
   * {@return f(x − shift)}
   *
   * @param f any function
   * @param shift where f's origin moves to
   */
  public static ConvexFunction translate(ConvexFunction f, double... shift) {
    return Transformed.translate(f, Values.of(shift));
  }

  /**
   * {@return f(x) + cᵀx}
   *
   * @param f any function
   * @param c the costs
   */
  public static ConvexFunction plusLinear(ConvexFunction f, double... c) {
    return Transformed.plus(f, Values.of(c), 0);
  }

  /**
   * {@return f(x) + weight/2·‖x‖²}
   *
   * @param f any function
   * @param weight 0 or more
   */
  public static ConvexFunction plusQuadratic(ConvexFunction f, double weight) {
    return Transformed.plus(f, ZERO, weight);
  }

  /**
   * {@return f_1(x_1) + f_2(x_2) + …, where x is x_1, x_2, … end to end}
   *
   * @param terms the f_k
   * @param sizes the lengths of the x_k
   */
  public static ConvexFunction separableSum(List<ConvexFunction> terms, int... sizes) {
    return new SeparableSum(terms, sizes.clone());
  }

  /**
   * {@return f_1(x) + f_2(x) + …, all of the same x} Interior steps solve its subproblems.
   *
   * @param terms programs, linear and quadratic costs, norms but the nuclear one, total variation,
   *     and sets but {@link #psdCone}, {@link #simplices} and {@link #budgets}; also scaled,
   *     translated, with added terms, or side by side
   */
  public static ConvexFunction sum(List<ConvexFunction> terms) {
    return new FunctionSum(terms);
  }

  /**
   * {@return xᵀPx/2 + qᵀx, where lower ≤ Ax ≤ upper and Cx + d lies in second-order cones} Interior
   * steps solve its subproblems. Bounds are rows of A, or a {@link #box} in a {@link #sum}.
   *
   * @param p symmetric and positive semidefinite
   * @param q one entry for each variable
   * @param a may have no rows
   * @param lower may be −∞
   * @param upper may be ∞, or equal to the lower limit
   * @param c may have no rows
   * @param d one entry for each row of C
   * @param cones their sizes; each takes the next rows, the first of which bounds the others'
   *     length
   */
  public static ConvexFunction program(
      LinearOperator p,
      double[] q,
      LinearOperator a,
      double[] lower,
      double[] upper,
      LinearOperator c,
      double[] d,
      int... cones) {
    Box limits = a.rows() == 0 ? new Box(ZERO, ZERO) : new Box(Values.of(lower), Values.of(upper));
    return ConeForm.of(
        ConeForm.entries(p), q, ConeForm.entries(a), limits, ConeForm.entries(c), d, cones);
  }

  /**
   * {@return the convex conjugate f*(y) = sup yᵀx − f(x)}
   *
   * @param f any function
   */
  public static ConvexFunction conjugate(ConvexFunction f) {
    return f instanceof Conjugate twice ? twice.function() : new Conjugate(f);
  }

  /**
   * {@return a function known by its value and gradient, whose subproblems L-BFGS solves}
   *
   * @param f convex and differentiable everywhere
   */
  public static ConvexFunction smooth(SmoothFunction f) {
    return new Smooth(f);
  }

  private static Values signs(double[] labels) {
    require(
        Arrays.stream(labels).allMatch(label -> Math.abs(label) == 1),
        "every label must be -1 or 1");
    return Values.of(labels);
  }
}
