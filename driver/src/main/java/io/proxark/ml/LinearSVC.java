package io.proxark.ml;

import io.proxark.internal.loss.Families;
import io.proxark.internal.loss.Hinge;
import io.proxark.internal.terms.Schema;
import java.util.List;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;

/** MLlib's estimator of linear support vector machines, solved to a certified optimum. */
public final class LinearSVC extends org.apache.spark.ml.classification.LinearSVC {
  private static final long serialVersionUID = 1L;

  /** Creates an estimator with MLlib's default Params. */
  public LinearSVC() {
    this(Uids.random("linearsvc"));
  }

  /**
   * Creates an estimator with a given identity, as Spark does to copy or load one.
   *
   * @param uid the identity
   */
  public LinearSVC(String uid) {
    super(uid);
  }

  @Override
  public LinearSVCModel train(Dataset<?> data) {
    DropInPenalty penalty =
        new DropInPenalty(getRegParam(), 0, getFitIntercept(), getStandardization(), false);
    DropInFit.Fitted fitted =
        DropInFit.of(
                this,
                data,
                Schema.ofVectors(
                    getFeaturesCol(),
                    getLabelCol(),
                    Training.column(this, weightCol()),
                    null,
                    List.of()))
            .scoredBy(TrainingScores::ofClasses)
            .run(
                rows -> {
                  ProxClassifier.checkIndices(rows.summary().labels());
                  ProxClassifier.checkBinary(rows.summary().labels(), Families.HINGE);
                  rows.expectClasses(2);
                  return penalty.spec(new Hinge(), rows, true);
                });
    LinearSVCModel model = new LinearSVCModel(uid(), fitted.coefficients(), fitted.intercept());
    copyValues(fitted.certify(model), ParamMap.empty());
    TrainingScores scores =
        getThreshold() == 0 ? fitted.scores() : fitted.scores().withoutAccuracy();
    model.setSummary(
        scala.Option.apply(
            new Summaries.SvcTraining(model.evaluate(data), fitted.history(), scores)));
    return model;
  }

  @Override
  public LinearSVCModel fit(Dataset<?> data) {
    return (LinearSVCModel) super.fit(data);
  }

  @Override
  public LinearSVCModel fit(Dataset<?> data, ParamMap params) {
    return copy(params).fit(data);
  }

  @Override
  public LinearSVC copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  /** {@return the reader of saved estimators, MLlib's own among them} */
  public static MLReader<org.apache.spark.ml.classification.LinearSVC> read() {
    return DropInFiles.reader(LinearSVC::new);
  }

  /**
   * {@return the estimator that was saved}
   *
   * @param path where it was saved
   */
  public static LinearSVC load(String path) {
    return (LinearSVC) read().load(path);
  }

  @Override
  public LinearSVC setRegParam(double value) {
    super.setRegParam(value);
    return this;
  }

  @Override
  public LinearSVC setMaxIter(int value) {
    super.setMaxIter(value);
    return this;
  }

  @Override
  public LinearSVC setFitIntercept(boolean value) {
    super.setFitIntercept(value);
    return this;
  }

  @Override
  public LinearSVC setTol(double value) {
    super.setTol(value);
    return this;
  }

  @Override
  public LinearSVC setStandardization(boolean value) {
    super.setStandardization(value);
    return this;
  }

  @Override
  public LinearSVC setWeightCol(String value) {
    super.setWeightCol(value);
    return this;
  }

  @Override
  public LinearSVC setThreshold(double value) {
    super.setThreshold(value);
    return this;
  }

  @Override
  public LinearSVC setAggregationDepth(int value) {
    super.setAggregationDepth(value);
    return this;
  }

  @Override
  public LinearSVC setMaxBlockSizeInMB(double value) {
    super.setMaxBlockSizeInMB(value);
    return this;
  }

  @Override
  public LinearSVC setFeaturesCol(String value) {
    super.setFeaturesCol(value);
    return this;
  }

  @Override
  public LinearSVC setLabelCol(String value) {
    super.setLabelCol(value);
    return this;
  }

  @Override
  public LinearSVC setPredictionCol(String value) {
    super.setPredictionCol(value);
    return this;
  }

  @Override
  public LinearSVC setRawPredictionCol(String value) {
    super.setRawPredictionCol(value);
    return this;
  }
}
