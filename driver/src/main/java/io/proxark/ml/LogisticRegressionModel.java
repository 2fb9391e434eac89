package io.proxark.ml;

import org.apache.spark.ml.classification.BinaryLogisticRegressionSummary;
import org.apache.spark.ml.classification.LogisticRegressionSummary;
import org.apache.spark.ml.classification.LogisticRegressionTrainingSummary;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.HasTrainingSummary;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** What {@link LogisticRegression} fits: MLlib's model, with a certificate. */
public final class LogisticRegressionModel
    extends org.apache.spark.ml.classification.LogisticRegressionModel implements CertifiedModel {
  private static final long serialVersionUID = 1L;

  /** For Spark Connect, which lists the models that it can load. */
  public LogisticRegressionModel() {
    this("", Matrices.zeros(1, 1), new DenseVector(new double[1]), 2, false);
  }

  LogisticRegressionModel(
      String uid, Matrix coefficients, Vector intercepts, int classes, boolean multinomial) {
    super(uid, coefficients, intercepts, classes, multinomial);
  }

  private static LogisticRegressionModel of(
      org.apache.spark.ml.classification.LogisticRegressionModel model) {
    return new LogisticRegressionModel(
        model.uid(),
        model.coefficientMatrix(),
        model.interceptVector(),
        model.numClasses(),
        model.interceptVector().size() > 1);
  }

  void summarize(Dataset<?> data, double[] history, TrainingScores scores) {
    LogisticRegressionSummary of = super.evaluate(data);
    setSummary(
        scala.Option.apply(
            of instanceof BinaryLogisticRegressionSummary binary
                ? new Summaries.LogisticTraining(binary, history, scores)
                : new Summaries.MultinomialTraining(of, history, scores)));
  }

  @Override
  public LogisticRegressionSummary evaluate(Dataset<?> data) {
    LogisticRegressionSummary summary = super.evaluate(data);
    return summary instanceof BinaryLogisticRegressionSummary binary
        ? new Summaries.Logistic(binary)
        : summary;
  }

  /** Spark Connect makes a summary anew when the model has left its cache. */
  @Override
  public HasTrainingSummary<LogisticRegressionTrainingSummary> setSummary(
      scala.Option<LogisticRegressionTrainingSummary> summary) {
    return super.setSummary(
        summary.isDefined()
                && summary.get() instanceof BinaryLogisticRegressionSummary binary
                && !(binary instanceof Summaries.LogisticTraining)
            ? scala.Option.apply(
                new Summaries.LogisticTraining(
                    binary, summary.get().objectiveHistory(), TrainingScores.NONE))
            : summary);
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    return Questions.answer(this, null, data).orElseGet(() -> super.transform(data));
  }

  @Override
  public LogisticRegressionModel copy(ParamMap extra) {
    LogisticRegressionModel copy = copyValues(of(this), extra);
    copy.setSummary(trainingSummary());
    copy.setParent(parent());
    return copy;
  }

  @Override
  public MLWriter write() {
    return DropInFiles.writer(
        this,
        new org.apache.spark.ml.classification.LogisticRegressionModel(
            uid(),
            coefficientMatrix(),
            interceptVector(),
            numClasses(),
            interceptVector().size() > 1));
  }

  /** {@return the reader of saved models, MLlib's own among them} */
  public static MLReader<org.apache.spark.ml.classification.LogisticRegressionModel> read() {
    return DropInFiles.reader(
        org.apache.spark.ml.classification.LogisticRegressionModel.read(),
        LogisticRegressionModel::of);
  }

  /**
   * {@return the model that was saved}
   *
   * @param path where it was saved
   */
  public static LogisticRegressionModel load(String path) {
    return (LogisticRegressionModel) read().load(path);
  }
}
