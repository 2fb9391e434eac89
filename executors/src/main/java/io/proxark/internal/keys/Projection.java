package io.proxark.internal.keys;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.rows.Scores;
import io.proxark.internal.rows.Standardization;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * What is left of some shared variables once all levels have followed them: fixest's demeaning, and
 * lme4's R_X. It is for one output.
 *
 * @param directions for each of them, a unit move with the held levels' best answer
 * @param gram the Hessian of the mean loss and the ridges along those: the Schur complement of all
 *     levels
 */
public record Projection(List<double[]> directions, DenseMatrix gram) {
  private static final int MOST_STEPS = 2000;

  /** Below this share of a row's curvature, what is left of a column is rounding. */
  private static final double ROUNDING = 1e-14;

  /**
   * A dense Hessian of absorbed effects is singular, and is factored with this share of that
   * curvature.
   */
  private static final double SHIFT = 1e-10;

  /** The vectors that each direction keeps. */
  private static final int VECTORS = 5;

  /**
   * By conjugate gradients, for all directions in the same rounds. A small Hessian is formed in
   * one.
   *
   * @param penalty with the ridge of the held levels
   * @param shared ascending
   * @param accuracy of the Gram matrix, as a share of its least pivot
   */
  public static Projection of(
      KeyedLoss loss,
      CoefficientPenalty penalty,
      double[] x,
      int[] shared,
      int largestHessian,
      double accuracy) {
    KeyedLoss.Spec spec = loss.spec();
    Checks.fitsInMemory(
        "projecting "
            + shared.length
            + " features off "
            + spec.layout().columns()
            + " levels, for REML or for standard errors,",
        (double) VECTORS * shared.length * x.length);
    int[] held =
        Arrays.stream(spec.layout().variables(1)).filter(v -> !penalty.isFixed(v)).toArray();
    double[] ridge = Vectors.with(new double[x.length], held, Vectors.select(penalty.l2(), held));
    UnaryOperator<List<double[]>> times;
    UnaryOperator<double[]> inverse;
    if (held.length == 0 || shared.length + held.length < largestHessian) {
      int[] all = Vectors.union(Vectors.union(shared, held), new int[] {x.length - 1});
      DenseMatrix dense = loss.hessian(x, new HessianRequest(all, 1));
      int[] places = Vectors.places(held, all);
      double shift = spec.prior().isFlat() ? SHIFT * spec.curvature() : 0;
      times =
          some ->
              some.stream()
                  .map(
                      v ->
                          Vectors.with(
                              new double[x.length], all, dense.apply(Vectors.select(v, all))))
                  .toList();
      inverse =
          Cholesky.ofSemidefinite(
                  DenseMatrix.of(
                      held.length,
                      held.length,
                      (k, l) ->
                          dense.get(places[k], places[l]) + (k == l ? ridge[held[k]] + shift : 0)))
              ::solve;
    } else {
      LevelHessian hessian = loss.hessian(x);
      times = hessian::times;
      inverse = hessian.inverse(held, ridge);
    }
    return new Gradients(times, inverse, ridge, held)
        .run(shared, accuracy, ROUNDING * spec.curvature());
  }

  /** The inverse is on the held variables alone. */
  private record Gradients(
      UnaryOperator<List<double[]>> times,
      UnaryOperator<double[]> inverse,
      double[] ridge,
      int[] held) {
    Projection run(int[] shared, double accuracy, double rounding) {
      int count = shared.length;
      List<double[]> directions =
          Arrays.stream(shared)
              .mapToObj(
                  v -> Vectors.with(new double[ridge.length], new int[] {v}, new double[] {1}))
              .toList();
      List<double[]> slopes = times.apply(directions);
      double[][] searches = new double[count][held.length];
      double[] sizes = Vectors.filled(count, Double.POSITIVE_INFINITY);
      for (int step = 0; ; step++) {
        DenseMatrix gram = gram(shared, directions, slopes);
        double target = Math.max(rounding, accuracy * leastPivot(gram));
        List<Integer> active = new ArrayList<>();
        for (int j = 0; j < count && step < MOST_STEPS; j++) {
          double[] slope = Vectors.select(slopes.get(j), held);
          double[] scaled = inverse.apply(slope);
          double size = Vectors.dot(slope, scaled);
          if (size > target) {
            searches[j] = Vectors.addTo(scaled, size / sizes[j], searches[j]);
            active.add(j);
          }
          sizes[j] = size > target ? size : Double.POSITIVE_INFINITY;
        }
        List<double[]> moves =
            active.stream()
                .map(j -> Vectors.with(new double[ridge.length], held, searches[j]))
                .toList();
        List<double[]> products = times.apply(moves);
        boolean moved = false;
        for (int k = 0; k < moves.size(); k++) {
          int j = active.get(k);
          double[] product = Vectors.addTo(products.get(k), 1, Vectors.times(ridge, moves.get(k)));
          double curvature = Vectors.dot(moves.get(k), product);
          if (curvature > 0) {
            moved = true;
            Vectors.addTo(directions.get(j), -sizes[j] / curvature, moves.get(k));
            Vectors.addTo(slopes.get(j), -sizes[j] / curvature, product);
          }
        }
        if (!moved) {
          require(
              step < MOST_STEPS,
              "the keys are too weakly connected for standard errors or REML. Fit with --errors"
                  + " none and --ml");
          return new Projection(directions, gram);
        }
      }
    }

    /** dᵢᵀH dⱼ, whose error is the square of the directions'. */
    private DenseMatrix gram(int[] shared, List<double[]> directions, List<double[]> slopes) {
      DenseMatrix moves = new DenseMatrix(shared.length, held.length, packed(directions));
      DenseMatrix left = new DenseMatrix(shared.length, held.length, packed(slopes));
      DenseMatrix own =
          DenseMatrix.of(shared.length, shared.length, (i, j) -> slopes.get(j)[shared[i]]);
      return (held.length == 0 || shared.length == 0
              ? own
              : own.plus(1, DenseMatrix.product(moves, false, left, true)))
          .symmetricPart();
    }

    private double[] packed(List<double[]> vectors) {
      double[] all = new double[vectors.size() * held.length];
      Arrays.setAll(all, k -> vectors.get(k / held.length)[held[k % held.length]]);
      return all;
    }
  }

  private static double leastPivot(DenseMatrix gram) {
    return Cholesky.of(gram)
        .map(
            factor ->
                Arrays.stream(factor.upper().diagonal()).map(root -> root * root).min().orElse(0))
        .orElse(0.0);
  }

  /**
   * Combinations of the directions whose outer products add up to their covariance, for a loss of
   * this total weight.
   */
  public List<double[]> whitened(double weight) {
    Cholesky factor = Cholesky.ofSemidefinite(gram);
    int count = directions.size();
    List<double[]> all = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      double[] shares =
          factor.solveUpper(
              Vectors.with(new double[count], new int[] {k}, new double[] {1 / Math.sqrt(weight)}));
      double[] sum = new double[directions.get(k).length];
      for (int j = 0; j <= k; j++) {
        Vectors.addTo(sum, shares[j], directions.get(j));
      }
      all.add(sum);
    }
    return all;
  }

  /** By column of the data, its entry in each of some directions. */
  static DenseMatrix inData(List<double[]> directions, Standardization units) {
    List<double[]> raw =
        directions.stream().map(direction -> units.coefficients(direction).dense()).toList();
    return DenseMatrix.of(units.width(), raw.size(), (column, k) -> raw.get(k)[column]);
  }

  /** Each row's slope times what is left of its features, at a minimizer. */
  public Scores scores(KeyedLoss.Spec spec, double[] x) {
    return new WithinScores(spec.at(x), inData(directions, spec.loss().units()));
  }
}
