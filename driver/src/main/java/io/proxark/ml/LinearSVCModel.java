package io.proxark.ml;

import org.apache.spark.ml.classification.LinearSVCSummary;
import org.apache.spark.ml.classification.LinearSVCTrainingSummary;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.HasTrainingSummary;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** What {@link LinearSVC} fits: MLlib's model, with a certificate. */
public final class LinearSVCModel extends org.apache.spark.ml.classification.LinearSVCModel
    implements CertifiedModel {
  private static final long serialVersionUID = 1L;

  /** For Spark Connect, which lists the models that it can load. */
  public LinearSVCModel() {
    this("", new DenseVector(new double[0]), 0);
  }

  LinearSVCModel(String uid, Vector coefficients, double intercept) {
    super(uid, coefficients, intercept);
  }

  private static LinearSVCModel of(org.apache.spark.ml.classification.LinearSVCModel model) {
    return new LinearSVCModel(model.uid(), model.coefficients(), model.intercept());
  }

  @Override
  public LinearSVCSummary evaluate(Dataset<?> data) {
    return new Summaries.Svc(super.evaluate(data));
  }

  /** Spark Connect makes a summary anew when the model has left its cache. */
  @Override
  public HasTrainingSummary<LinearSVCTrainingSummary> setSummary(
      scala.Option<LinearSVCTrainingSummary> summary) {
    return super.setSummary(
        summary.isEmpty() || summary.get() instanceof Summaries.SvcTraining
            ? summary
            : scala.Option.apply(
                new Summaries.SvcTraining(
                    summary.get(), summary.get().objectiveHistory(), TrainingScores.NONE)));
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    return Questions.answer(this, null, data).orElseGet(() -> super.transform(data));
  }

  @Override
  public LinearSVCModel copy(ParamMap extra) {
    LinearSVCModel copy = copyValues(of(this), extra);
    copy.setSummary(trainingSummary());
    copy.setParent(parent());
    return copy;
  }

  @Override
  public MLWriter write() {
    return DropInFiles.writer(
        this,
        new org.apache.spark.ml.classification.LinearSVCModel(uid(), coefficients(), intercept()));
  }

  /** {@return the reader of saved models, MLlib's own among them} */
  public static MLReader<org.apache.spark.ml.classification.LinearSVCModel> read() {
    return DropInFiles.reader(
        org.apache.spark.ml.classification.LinearSVCModel.read(), LinearSVCModel::of);
  }

  /**
   * {@return the model that was saved}
   *
   * @param path where it was saved
   */
  public static LinearSVCModel load(String path) {
    return (LinearSVCModel) read().load(path);
  }
}
