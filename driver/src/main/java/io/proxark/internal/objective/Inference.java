package io.proxark.internal.objective;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.SmoothTerm;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Erf;

/**
 * The estimates that were fitted, in the data's units, with their covariance.
 *
 * @param kind that which was used
 * @param features by estimate, its feature, ascending; −1 for the intercept, which comes first
 * @param freedom of the t distribution that the statistics have; infinite for the normal one
 */
public record Inference(
    Errors kind,
    List<String> names,
    int[] features,
    double[] estimates,
    DenseMatrix covariance,
    double freedom) {
  public static final String INTERCEPT = "(intercept)";

  /** Beyond this factor on a variance, it is rounding that tells the columns apart. */
  private static final double COLLINEAR = 1e13;

  private static final double CONFIDENCE = 0.95;

  /** Empty if columns are collinear. */
  public static Optional<DenseMatrix> inverse(DenseMatrix information) {
    return Cholesky.of(information)
        .map(Cholesky::inverse)
        .filter(
            inverse ->
                Vectors.maxAbs(Vectors.times(inverse.diagonal(), information.diagonal()))
                    < COLLINEAR);
  }

  /** The Hessian of a term in some variables, as that of the sum over the rows. */
  public static DenseMatrix summed(Ground ground, SmoothTerm term, double[] x, int[] variables) {
    DenseMatrix mean = requireNonNull(term.evaluate(x, new HessianRequest(variables, 1)).hessian());
    return DenseMatrix.square(Vectors.times(ground.weight(), mean.values()));
  }

  /** From the covariance of a design's variables. The intercept gives back each feature's mean. */
  public static Inference of(
      Errors kind,
      Design design,
      LinearModel model,
      int[] variables,
      DenseMatrix covariance,
      double freedom) {
    int n = variables.length;
    Features all = design.data().features();
    int first = n > 0 && variables[n - 1] == design.units().width() - 1 ? 1 : 0;
    int[] features =
        IntStream.range(0, n)
            .map(k -> k < first ? -1 : variables[k - first] - all.first())
            .toArray();
    double[] scales = Vectors.of(n, k -> k < first ? 1 : design.scale(features[k]));
    double[] means = design.data().summary().features().means();
    double[] ofIntercept =
        Vectors.of(
            n, k -> k == n - 1 ? 1 : -means[variables[k]] / design.units().scales()[variables[k]]);
    double[] shared = covariance.apply(ofIntercept);
    return new Inference(
        kind,
        Arrays.stream(features).mapToObj(f -> f < 0 ? INTERCEPT : all.name(f)).toList(),
        features,
        Vectors.of(
            n, k -> k < first ? model.intercepts()[0] : model.coefficients()[0][features[k]]),
        DenseMatrix.of(
            n,
            n,
            (k, l) ->
                (Math.max(k, l) < first
                        ? Vectors.dot(ofIntercept, shared)
                        : Math.min(k, l) < first
                            ? shared[k + l - first]
                            : covariance.get(k - first, l - first))
                    / (scales[k] * scales[l])),
        freedom);
  }

  public double error(int index) {
    return Math.sqrt(covariance.get(index, index));
  }

  /**
   * That of Σ weight·coefficient, over features from the first on. Those that were held add none.
   */
  public double errorOf(int first, double[] weights) {
    int[] own =
        Vectors.where(
            features.length,
            k ->
                features[k] >= first
                    && features[k] < first + weights.length
                    && weights[features[k] - first] != 0);
    double[] v = Vectors.of(own.length, k -> weights[features[own[k]] - first]);
    return Math.sqrt(Math.max(0, Vectors.dot(v, covariance.principal(own).apply(v))));
  }

  public double statistic(int index) {
    return estimates[index] / error(index);
  }

  /** Two-sided. */
  public double pValue(int index) {
    double size = Math.abs(statistic(index));
    if (Double.isNaN(size)) {
      return size;
    }
    return Double.isInfinite(freedom)
        ? Erf.erfc(size / Math.sqrt(2))
        : Beta.regularizedBeta(freedom / (freedom + size * size), freedom / 2, 0.5);
  }

  /** How many standard errors an interval reaches either way. */
  public double reach() {
    return Double.isInfinite(freedom)
        ? Math.sqrt(2) * Erf.erfInv(CONFIDENCE)
        : freedom > 0
            ? new TDistribution(null, freedom).inverseCumulativeProbability((1 + CONFIDENCE) / 2)
            : Double.NaN;
  }
}
