package io.proxark.ml;

import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.RegressionModel;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** What {@link ProxRegressor} fits. It predicts η, or exp(η) for a loss of counts or amounts. */
public final class ProxRegressionModel extends RegressionModel<Vector, ProxRegressionModel>
    implements ProxRegressorParams, KeyedModel, CertifiedModel, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  private @Nullable ModelCore core;

  /** For Spark Connect, which lists the models that it can load. */
  public ProxRegressionModel() {
    this("");
  }

  /**
   * For Spark's reader, which then fills the model in.
   *
   * @param uid the identity
   */
  public ProxRegressionModel(String uid) {
    this(uid, null);
  }

  ProxRegressionModel(String uid, @Nullable ModelCore core) {
    this(Uids.announce(uid));
    this.core = core;
  }

  private ProxRegressionModel(Uids.Announced announced) {
    uid = announced.uid();
    Defaults.ofRegressor(this);
  }

  @Override
  public String uid() {
    return Uids.or(uid);
  }

  private ModelCore core() {
    return ModelCore.present(core);
  }

  /** {@return the coefficients, in the data's own units} */
  public Vector coefficients() {
    return core().coefficients(0);
  }

  /** {@return the intercept} */
  public double intercept() {
    return core().model().intercepts()[0];
  }

  /** {@return whether there is a summary, which a loaded model lacks} */
  public boolean hasSummary() {
    return core().summary() != null;
  }

  /** {@return how the fit went} */
  public ProxSummary summary() {
    return core().requireSummary();
  }

  @Override
  public Dataset<Row> levels(String key) {
    return core().levels(key);
  }

  @Override
  public double[] levelRegParams() {
    return core().levelRegParams();
  }

  @Override
  public double[] levelDeviations() {
    return core().levelDeviations();
  }

  @Override
  public long countUnseen(Dataset<?> data, String key) {
    return core().countUnseen(data, key);
  }

  @Override
  public int numFeatures() {
    return core().model().features().count();
  }

  /** With an offset of 0. A model with keys refuses, since it needs {@link #transform}. */
  @Override
  public double predict(Vector features) {
    return core().model().predict(core().eta(features));
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    return Questions.answer(this, core(), data).orElseGet(() -> withPredictions(data));
  }

  private Dataset<Row> withPredictions(Dataset<?> data) {
    if (!core().hasAdditions(this)) {
      return super.transform(data);
    }
    String joined = Uids.random("features");
    ProxRegressionModel wider =
        copyValues(
            new ProxRegressionModel(uid, core().withAdditionsAsFeatures()), ParamMap.empty());
    wider.clear(offsetCol());
    return wider
        .setFeaturesCol(joined)
        .transform(core().appendAdditions(data, this, getFeaturesCol(), joined))
        .drop(joined);
  }

  @Override
  public ProxRegressionModel copy(ParamMap extra) {
    return copyValues(new ProxRegressionModel(uid, core), extra).setParent(parent());
  }

  /** {@return the bytes that it holds on the driver, for the cache of a Spark Connect server} */
  public long estimatedSize() {
    return core().bytes();
  }

  @Override
  public MLWriter write() {
    return ModelFiles.writer(this, core(), getFeaturesCol(), getLabelCol());
  }

  /** {@return the reader of saved models} */
  public static MLReader<ProxRegressionModel> read() {
    return ModelFiles.reader(ProxRegressionModel.class, (model, loaded) -> model.core = loaded);
  }

  /**
   * {@return the model that was saved}
   *
   * @param path where it was saved
   */
  public static ProxRegressionModel load(String path) {
    return read().load(path);
  }
}
