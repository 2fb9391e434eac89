package io.proxark.ml;

import io.proxark.internal.fit.Packing;
import io.proxark.internal.loss.Families;
import io.proxark.internal.loss.Gamma;
import io.proxark.internal.loss.Likelihood;
import io.proxark.internal.loss.Poisson;
import io.proxark.internal.loss.Squared;
import io.proxark.internal.terms.Schema;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;

/**
 * MLlib's estimator of generalized linear models, solved to a certified optimum. It has the
 * gaussian family with the identity link, the binomial with the logit, and the others with the log.
 */
public final class GeneralizedLinearRegression
    extends org.apache.spark.ml.regression.GeneralizedLinearRegression {
  private static final long serialVersionUID = 1L;

  /** Creates an estimator with MLlib's default Params. */
  public GeneralizedLinearRegression() {
    this(Uids.random("glm"));
  }

  /**
   * Creates an estimator with a given identity, as Spark does to copy or load one.
   *
   * @param uid the identity
   */
  public GeneralizedLinearRegression(String uid) {
    super(uid);
  }

  @Override
  public GeneralizedLinearRegressionModel train(Dataset<?> data) {
    Likelihood loss = loss();
    boolean gaussian = loss.isQuadratic();
    DropInPenalty penalty =
        new DropInPenalty(getRegParam(), 0, getFitIntercept(), gaussian, gaussian);
    DropInFit fit =
        DropInFit.of(
            this,
            data,
            Schema.ofVectors(
                getFeaturesCol(),
                getLabelCol(),
                Training.column(this, weightCol()),
                Training.column(this, offsetCol()),
                List.of()));
    // MLlib's deviance of a Tweedie model raises small labels to 0.1.
    fit =
        loss instanceof io.proxark.internal.loss.Tweedie
            ? fit
            : fit.scoredBy(TrainingScores::ofLikelihood);
    DropInFit.Fitted fitted =
        (gaussian ? fit.direct() : fit)
            .run(
                Packing.Purpose.of(loss),
                rows -> {
                  DropInFit.supports(
                      !loss.classifies()
                          || Set.of(0.0, 1.0)
                              .containsAll(rows.summary().labels().counts().keySet()),
                      this,
                      "binomial labels other than 0 and 1",
                      "Write a share as two weighted rows");
                  return penalty.spec(loss, rows, false);
                },
                fitter ->
                    gaussian || getRegParam() == 0
                        ? DropInFit.withVariances(
                            fitter, fitter.fit(DropInPenalty.UNIT), DropInPenalty.UNIT, true)
                        : WorkingRidge.fit(fitter));
    GeneralizedLinearRegressionModel model =
        new GeneralizedLinearRegressionModel(uid(), fitted.coefficients(), fitted.intercept());
    // The summary fits the null model by the parent.
    copyValues(fitted.certify(model), ParamMap.empty()).setParent(this);
    model.setSummary(
        scala.Option.apply(new Summaries.GeneralizedTraining(data, model, fitted, getSolver())));
    return model;
  }

  private Likelihood loss() {
    String family = getFamily().toLowerCase(Locale.ROOT);
    if (family.equals("tweedie")) {
      double power = getVariancePower();
      DropInFit.supports(
          power <= 2,
          this,
          "variancePower above 2, where the problem is not convex",
          "Choose one up to 2");
      double wanted = power == 0 ? 1 : 0;
      double link = isSet(linkPower()) ? getLinkPower() : 1 - power;
      DropInFit.supports(
          link == wanted,
          this,
          "linkPower " + link + " at the variancePower " + power,
          "Set linkPower to " + wanted);
      return power == 0
          ? new Squared()
          : power == 1
              ? new Poisson()
              : power == 2 ? new Gamma() : new io.proxark.internal.loss.Tweedie(power);
    }
    String wanted = Map.of("gaussian", "identity", "binomial", "logit").getOrDefault(family, "log");
    String link =
        isSet(link())
            ? getLink().toLowerCase(Locale.ROOT)
            : family.equals("gamma") ? "inverse" : wanted;
    DropInFit.supports(
        link.equals(wanted),
        this,
        link + " link for the " + family + " family",
        "Set link to " + wanted);
    return (Likelihood)
        Families.named(
                Map.of("gaussian", "squared", "binomial", "logistic").getOrDefault(family, family))
            .with(0);
  }

  @Override
  public GeneralizedLinearRegressionModel fit(Dataset<?> data) {
    return (GeneralizedLinearRegressionModel) super.fit(data);
  }

  @Override
  public GeneralizedLinearRegressionModel fit(Dataset<?> data, ParamMap params) {
    return copy(params).fit(data);
  }

  @Override
  public GeneralizedLinearRegression copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  /** {@return the reader of saved estimators, MLlib's own among them} */
  public static MLReader<org.apache.spark.ml.regression.GeneralizedLinearRegression> read() {
    return DropInFiles.reader(GeneralizedLinearRegression::new);
  }

  /**
   * {@return the estimator that was saved}
   *
   * @param path where it was saved
   */
  public static GeneralizedLinearRegression load(String path) {
    return (GeneralizedLinearRegression) read().load(path);
  }

  @Override
  public GeneralizedLinearRegression setFamily(String value) {
    super.setFamily(value);
    return this;
  }

  @Override
  public GeneralizedLinearRegression setVariancePower(double value) {
    super.setVariancePower(value);
    return this;
  }

  @Override
  public GeneralizedLinearRegression setLinkPower(double value) {
    super.setLinkPower(value);
    return this;
  }

  @Override
  public GeneralizedLinearRegression setLink(String value) {
    super.setLink(value);
    return this;
  }

  @Override
  public GeneralizedLinearRegression setFitIntercept(boolean value) {
    super.setFitIntercept(value);
    return this;
  }

  @Override
  public GeneralizedLinearRegression setMaxIter(int value) {
    super.setMaxIter(value);
    return this;
  }

  @Override
  public GeneralizedLinearRegression setTol(double value) {
    super.setTol(value);
    return this;
  }

  @Override
  public GeneralizedLinearRegression setRegParam(double value) {
    super.setRegParam(value);
    return this;
  }

  @Override
  public GeneralizedLinearRegression setWeightCol(String value) {
    super.setWeightCol(value);
    return this;
  }

  @Override
  public GeneralizedLinearRegression setOffsetCol(String value) {
    super.setOffsetCol(value);
    return this;
  }

  @Override
  public GeneralizedLinearRegression setSolver(String value) {
    super.setSolver(value);
    return this;
  }

  @Override
  public GeneralizedLinearRegression setLinkPredictionCol(String value) {
    super.setLinkPredictionCol(value);
    return this;
  }

  @Override
  public GeneralizedLinearRegression setAggregationDepth(int value) {
    super.setAggregationDepth(value);
    return this;
  }

  @Override
  public GeneralizedLinearRegression setFeaturesCol(String value) {
    super.setFeaturesCol(value);
    return this;
  }

  @Override
  public GeneralizedLinearRegression setLabelCol(String value) {
    super.setLabelCol(value);
    return this;
  }

  @Override
  public GeneralizedLinearRegression setPredictionCol(String value) {
    super.setPredictionCol(value);
    return this;
  }
}
