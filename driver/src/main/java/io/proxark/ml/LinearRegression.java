package io.proxark.ml;

import io.proxark.internal.fit.Packing;
import io.proxark.internal.loss.Squared;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.terms.Schema;
import java.util.List;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;

/** MLlib's estimator of least squares with an elastic net, solved to a certified optimum. */
public final class LinearRegression extends org.apache.spark.ml.regression.LinearRegression {
  private static final long serialVersionUID = 1L;

  /** Creates an estimator with MLlib's default Params. */
  public LinearRegression() {
    this(Uids.random("linReg"));
  }

  /**
   * Creates an estimator with a given identity, as Spark does to copy or load one.
   *
   * @param uid the identity
   */
  public LinearRegression(String uid) {
    super(uid);
  }

  @Override
  public LinearRegressionModel train(Dataset<?> data) {
    DropInFit.supports(
        getLoss().equals("squaredError"),
        this,
        "huber loss with an estimated scale",
        "Give ProxRegressor the huber loss and a fixed epsilon");
    DropInPenalty penalty =
        new DropInPenalty(
            getRegParam(), getElasticNetParam(), getFitIntercept(), getStandardization(), true);
    DropInFit fit =
        DropInFit.of(
            this,
            data,
            Schema.ofVectors(
                getFeaturesCol(),
                getLabelCol(),
                Training.column(this, weightCol()),
                null,
                List.of()));
    boolean direct = !getSolver().equals("l-bfgs") && getRegParam() * getElasticNetParam() == 0;
    DropInFit.Fitted fitted =
        (direct ? fit.direct() : fit)
            .run(
                Packing.Purpose.LEAST_SQUARES,
                rows -> penalty.spec(new Squared(), rows, !hasNormalEquations(rows)),
                fitter ->
                    DropInFit.withVariances(
                        fitter, fitter.fit(DropInPenalty.UNIT), DropInPenalty.UNIT, direct));
    LinearRegressionModel model =
        new LinearRegressionModel(uid(), fitted.coefficients(), fitted.intercept(), 1);
    copyValues(fitted.certify(model), ParamMap.empty())
        .summarize(data, fitted.variances(), fitted.history());
    return model;
  }

  private boolean hasNormalEquations(TrainingData rows) {
    return !getSolver().equals("l-bfgs")
        && rows.features().count() <= DropInFit.MOST_FOR_NORMAL_EQUATIONS;
  }

  @Override
  public LinearRegressionModel fit(Dataset<?> data) {
    return (LinearRegressionModel) super.fit(data);
  }

  @Override
  public LinearRegressionModel fit(Dataset<?> data, ParamMap params) {
    return copy(params).fit(data);
  }

  @Override
  public LinearRegression copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  /** {@return the reader of saved estimators, MLlib's own among them} */
  public static MLReader<org.apache.spark.ml.regression.LinearRegression> read() {
    return DropInFiles.reader(LinearRegression::new);
  }

  /**
   * {@return the estimator that was saved}
   *
   * @param path where it was saved
   */
  public static LinearRegression load(String path) {
    return (LinearRegression) read().load(path);
  }

  @Override
  public LinearRegression setRegParam(double value) {
    super.setRegParam(value);
    return this;
  }

  @Override
  public LinearRegression setFitIntercept(boolean value) {
    super.setFitIntercept(value);
    return this;
  }

  @Override
  public LinearRegression setStandardization(boolean value) {
    super.setStandardization(value);
    return this;
  }

  @Override
  public LinearRegression setElasticNetParam(double value) {
    super.setElasticNetParam(value);
    return this;
  }

  @Override
  public LinearRegression setMaxIter(int value) {
    super.setMaxIter(value);
    return this;
  }

  @Override
  public LinearRegression setTol(double value) {
    super.setTol(value);
    return this;
  }

  @Override
  public LinearRegression setWeightCol(String value) {
    super.setWeightCol(value);
    return this;
  }

  @Override
  public LinearRegression setSolver(String value) {
    super.setSolver(value);
    return this;
  }

  @Override
  public LinearRegression setAggregationDepth(int value) {
    super.setAggregationDepth(value);
    return this;
  }

  @Override
  public LinearRegression setLoss(String value) {
    super.setLoss(value);
    return this;
  }

  @Override
  public LinearRegression setEpsilon(double value) {
    super.setEpsilon(value);
    return this;
  }

  @Override
  public LinearRegression setMaxBlockSizeInMB(double value) {
    super.setMaxBlockSizeInMB(value);
    return this;
  }

  @Override
  public LinearRegression setFeaturesCol(String value) {
    super.setFeaturesCol(value);
    return this;
  }

  @Override
  public LinearRegression setLabelCol(String value) {
    super.setLabelCol(value);
    return this;
  }

  @Override
  public LinearRegression setPredictionCol(String value) {
    super.setPredictionCol(value);
    return this;
  }
}
