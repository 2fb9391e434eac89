package io.proxark.internal.fit;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Summary;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Likelihood;
import io.proxark.internal.model.Design;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.Point;
import io.proxark.internal.newton.SmoothTerm;
import io.proxark.internal.round.Round;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.rows.Residuals;
import io.proxark.internal.survival.CoxLoss;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.special.Erf;
import org.jspecify.annotations.Nullable;

/**
 * Standard errors of a fit without a penalty, as R's {@code glm} gives them, or robust ones.
 *
 * @param kind that which was used
 * @param estimates the intercept, and then by feature
 * @param errors in the same order; NaN for what was not fitted
 * @param freedom of the t distribution that the statistics have; infinite for the normal one
 */
public record Inference(
    Kind kind,
    double[] estimates,
    double[] errors,
    double freedom,
    double deviance,
    double dispersion,
    double aic) {
  /** Where the variance of the estimates comes from. */
  public enum Kind {
    MODEL,
    /** From the rows' own scores: HC0. */
    ROBUST,
    /** From the scores' sums over each of G clusters, times G/(G − 1). */
    CLUSTERED
  }

  /** Beyond this factor on a variance, it is rounding that tells the columns apart. */
  private static final double COLLINEAR = 1e13;

  /** It takes a few rounds, and is empty if columns are collinear. */
  public static Optional<Inference> of(Fitter fitter, LinearModel model, Kind kind) {
    return model.loss().ranksRows()
        ? ofPartialLikelihood(fitter, model, kind)
        : ofLikelihood(fitter, model, kind);
  }

  /**
   * The diagonal of (XᵀWX + ridge)⁻¹, in one round. W holds the weights times the expected
   * curvatures, and the ridge is that of λ. It is ordered as {@link #errors}.
   */
  public static Optional<double[]> unscaledVariances(
      Fitter fitter, LinearModel model, double lambda) {
    return Bread.of(fitter.design(), fitter.information(), model, lambda)
        .map(bread -> Vectors.map(bread.errors(bread.inverse), error -> error * error));
  }

  /**
   * The inverse of a summed loss's Hessian, with any ridge, in the variables that were fitted.
   *
   * @param point at which it was taken
   */
  private record Bread(Design design, int[] variables, Point point, DenseMatrix inverse) {
    static Optional<Bread> of(Design design, SmoothTerm term, LinearModel model, double lambda) {
      CoefficientPenalty penalty = design.penalty(lambda);
      int[] variables = Vectors.where(penalty.size(), v -> !penalty.isFixed(v));
      Point point = term.evaluate(design.variables(model), new HessianRequest(variables, 1));
      DenseMatrix mean = requireNonNull(point.hessian());
      double weight = design.data().summary().weight();
      DenseMatrix whole =
          DenseMatrix.of(
              variables.length,
              variables.length,
              (k, l) -> weight * (mean.get(k, l) + (k == l ? penalty.l2()[variables[k]] : 0)));
      return Optional.ofNullable(Inference.inverse(whole))
          .map(inverse -> new Bread(design, variables, point, inverse));
    }

    double[] errors(DenseMatrix covariance) {
      return Inference.errors(design, variables, covariance);
    }

    double[] errorsAround(DenseMatrix meat) {
      return errors(inverse.times(meat).times(inverse));
    }
  }

  private static @Nullable DenseMatrix inverse(DenseMatrix information) {
    return Cholesky.of(information)
        .map(Cholesky::inverse)
        .filter(
            inverse ->
                Vectors.maxAbs(Vectors.times(inverse.diagonal(), information.diagonal()))
                    < COLLINEAR)
        .orElse(null);
  }

  /**
   * As coxph: from the observed information, but robust if a weight is fractional, since it then
   * counts no rows; and with no correction for few clusters. The deviance is twice minus the log
   * partial likelihood.
   */
  private static Optional<Inference> ofPartialLikelihood(
      Fitter fitter, LinearModel model, Kind asked) {
    CoxLoss loss = new CoxLoss(fitter.rows(), fitter.ranked(null));
    Kind kind = asked == Kind.MODEL && hasFractionalWeights(fitter.rows()) ? Kind.ROBUST : asked;
    return Bread.of(fitter.design(), loss, model, 0)
        .map(
            bread -> {
              double[] errors = bread.errors(bread.inverse);
              if (kind != Kind.MODEL && bread.variables.length > 0) {
                Sandwich sandwich =
                    new Sandwich(
                        fitter,
                        loss.scores(bread.point.x(), bread.variables),
                        loss.scaling(),
                        bread.variables);
                errors =
                    bread.errorsAround(
                        kind == Kind.ROBUST ? sandwich.byRow() : sandwich.byCluster(false));
              }
              double deviance =
                  2 * fitter.design().data().summary().weight() * bread.point.duality().objective();
              return new Inference(
                  kind,
                  estimates(model),
                  errors,
                  Double.POSITIVE_INFINITY,
                  deviance,
                  1,
                  deviance + 2 * bread.variables.length);
            });
  }

  private static boolean hasFractionalWeights(Engine<Examples> rows) {
    return rows.run(
        Round.<Examples, Boolean>of(
            "look at the weights",
            (block, memory) ->
                IntStream.range(0, block.count()).anyMatch(row -> block.weight(row) % 1 != 0),
            Boolean::logicalOr));
  }

  private static Optional<Inference> ofLikelihood(Fitter fitter, LinearModel model, Kind kind) {
    return Bread.of(fitter.design(), fitter.information(), model, 0)
        .map(bread -> ofLikelihood(fitter, model, kind, bread));
  }

  private static Inference ofLikelihood(Fitter fitter, LinearModel model, Kind kind, Bread bread) {
    Design design = fitter.design();
    Summary data = design.data().summary();
    Likelihood loss = (Likelihood) design.family();
    Residuals residuals =
        new Residuals(
            loss, design.response(), design.units().coefficients(bread.point.x()), bread.variables);
    double[] statistics =
        fitter
            .rows()
            .run(
                Round.sum(
                    "deviance",
                    Round.Access.NONE,
                    0,
                    (block, memory) -> residuals.statistics(block)));
    Likelihood.Deviance fit =
        new Likelihood.Deviance(statistics[0], (double) data.counted(), data.weight());
    double logLikelihood =
        fitter
            .rows()
            .run(
                Round.<Examples, Double>of(
                    "likelihood",
                    (block, memory) -> residuals.logLikelihood(block, fit),
                    Double::sum));
    int count = bread.variables.length;
    double freedom = fit.rows() - count;
    double dispersion =
        !loss.hasDispersion() ? 1 : freedom > 0 ? statistics[1] / freedom : Double.NaN;
    Sandwich sandwich = new Sandwich(fitter, residuals, design.units(), bread.variables);
    return new Inference(
        kind,
        estimates(model),
        switch (kind) {
          case MODEL -> Vectors.times(Math.sqrt(dispersion), bread.errors(bread.inverse));
          case ROBUST -> bread.errorsAround(sandwich.byRow());
          case CLUSTERED -> bread.errorsAround(sandwich.byCluster(true));
        },
        kind == Kind.MODEL && loss.hasDispersion() ? freedom : Double.POSITIVE_INFINITY,
        fit.value(),
        dispersion,
        -2 * logLikelihood + 2 * (count + (loss.hasDispersion() ? 1 : 0)));
  }

  private static double[] estimates(LinearModel model) {
    return Vectors.concat(model.intercepts(), model.coefficients()[0]);
  }

  /** In the data's units, where the intercept has given back each feature's mean. */
  private static double[] errors(Design design, int[] variables, DenseMatrix covariance) {
    Features features = design.data().features();
    double[] errors = Vectors.filled(1 + features.count(), Double.NaN);
    double[] ofIntercept = Vectors.filled(variables.length, 1);
    boolean intercept = design.spec().intercept() && !design.family().ranksRows();
    for (int k = 0; k < variables.length - (intercept ? 1 : 0); k++) {
      int feature = variables[k] - features.first();
      errors[1 + feature] = Math.sqrt(covariance.get(k, k)) / design.scale(feature);
      ofIntercept[k] =
          -design.data().summary().features().means()[variables[k]] / design.scale(feature);
    }
    errors[0] =
        intercept ? Math.sqrt(Vectors.dot(ofIntercept, covariance.apply(ofIntercept))) : Double.NaN;
    return errors;
  }

  public double statistic(int index) {
    return estimates[index] / errors[index];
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
}
