package io.proxark.ml;

import io.proxark.control.Status;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Weibull;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.terms.Schema;
import java.util.List;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/** MLlib's estimator of Weibull survival times, solved to a certified optimum. */
public final class AFTSurvivalRegression
    extends org.apache.spark.ml.regression.AFTSurvivalRegression {
  private static final long serialVersionUID = 1L;

  /** Creates an estimator with MLlib's default Params. */
  public AFTSurvivalRegression() {
    this(Uids.random("aftSurvReg"));
  }

  /**
   * Creates an estimator with a given identity, as Spark does to copy or load one.
   *
   * @param uid the identity
   */
  public AFTSurvivalRegression(String uid) {
    super(uid);
  }

  @Override
  public AFTSurvivalRegressionModel train(Dataset<?> data) {
    Column time = Training.select(data, getLabelCol());
    String logTime = "log of " + getLabelCol();
    Column refusal =
        functions.raise_error(
            functions.lit("the times in '" + getLabelCol() + "' must be above 0"));
    Dataset<Row> longer =
        data.withColumn(
            logTime, functions.when(time.gt(0), functions.log(time)).otherwise(refusal));
    Schema schema =
        Schema.ofVectors(getFeaturesCol(), getCensorCol(), null, null, List.of())
            .followedBy(logTime);
    DropInPenalty none = new DropInPenalty(0, 0, getFitIntercept(), true, false);
    DropInFit.Fitted fitted =
        DropInFit.of(this, longer, schema)
            .run(
                rows -> none.spec(new Weibull(), rows, false),
                AFTSurvivalRegression::startIfUndetermined);
    LinearModel model = fitted.outcome().solution();
    return fitted.certify(
        new AFTSurvivalRegressionModel(
            uid(),
            new DenseVector(model.coefficients()[0]),
            fitted.intercept(),
            model.loss().parameter()));
  }

  /**
   * With no more events than features, any way to fit them exactly is as good as another. The model
   * is then where MLlib starts and stays: no effects, and a scale of 1.
   */
  private static Outcome<LinearModel> startIfUndetermined(Fitter fitter, Outcome<LinearModel> fit) {
    LinearModel model = fit.solution();
    int count = model.features().count();
    long events = fitter.design().data().summary().labels().counts().getOrDefault(1.0, 0L);
    return fit.status() == Status.UNBOUNDED && events <= count
        ? fit.with(
            new LinearModel(
                new Weibull(),
                model.features(),
                model.classes(),
                new double[1][count],
                new double[1]))
        : fit;
  }

  @Override
  public AFTSurvivalRegressionModel fit(Dataset<?> data) {
    return (AFTSurvivalRegressionModel) super.fit(data);
  }

  @Override
  public AFTSurvivalRegressionModel fit(Dataset<?> data, ParamMap params) {
    return copy(params).fit(data);
  }

  @Override
  public AFTSurvivalRegression copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  /** {@return the reader of saved estimators, MLlib's own among them} */
  public static MLReader<org.apache.spark.ml.regression.AFTSurvivalRegression> read() {
    return DropInFiles.reader(AFTSurvivalRegression::new);
  }

  /**
   * {@return the estimator that was saved}
   *
   * @param path where it was saved
   */
  public static AFTSurvivalRegression load(String path) {
    return (AFTSurvivalRegression) read().load(path);
  }

  @Override
  public AFTSurvivalRegression setCensorCol(String value) {
    super.setCensorCol(value);
    return this;
  }

  @Override
  public AFTSurvivalRegression setQuantileProbabilities(double[] value) {
    super.setQuantileProbabilities(value);
    return this;
  }

  @Override
  public AFTSurvivalRegression setQuantilesCol(String value) {
    super.setQuantilesCol(value);
    return this;
  }

  @Override
  public AFTSurvivalRegression setFitIntercept(boolean value) {
    super.setFitIntercept(value);
    return this;
  }

  @Override
  public AFTSurvivalRegression setMaxIter(int value) {
    super.setMaxIter(value);
    return this;
  }

  @Override
  public AFTSurvivalRegression setTol(double value) {
    super.setTol(value);
    return this;
  }

  @Override
  public AFTSurvivalRegression setAggregationDepth(int value) {
    super.setAggregationDepth(value);
    return this;
  }

  @Override
  public AFTSurvivalRegression setMaxBlockSizeInMB(double value) {
    super.setMaxBlockSizeInMB(value);
    return this;
  }

  @Override
  public AFTSurvivalRegression setFeaturesCol(String value) {
    super.setFeaturesCol(value);
    return this;
  }

  @Override
  public AFTSurvivalRegression setLabelCol(String value) {
    super.setLabelCol(value);
    return this;
  }

  @Override
  public AFTSurvivalRegression setPredictionCol(String value) {
    super.setPredictionCol(value);
    return this;
  }
}
