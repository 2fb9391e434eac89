package io.proxark.ml;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.linalg.Vectors;
import org.apache.spark.ml.classification.ProbabilisticClassificationModel;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * What {@link ProxClassifier} fits. A hinge loss has no probabilities, so its model writes no such
 * column. A class that the training data lacked has the intercept −∞.
 */
public final class ProxClassificationModel
    extends ProbabilisticClassificationModel<Vector, ProxClassificationModel>
    implements ProxClassifierParams, KeyedModel, CertifiedModel, MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  private @Nullable ModelCore core;

  /** The label of each of the core's classes. */
  private int[] labels = {};

  /** For Spark Connect, which lists the models that it can load. */
  public ProxClassificationModel() {
    this("");
  }

  /**
   * For Spark's reader, which then fills the model in.
   *
   * @param uid the identity
   */
  public ProxClassificationModel(String uid) {
    this(Uids.announce(uid));
  }

  ProxClassificationModel(String uid, ModelCore core) {
    this(uid);
    fill(core);
  }

  private ProxClassificationModel(Uids.Announced announced) {
    uid = announced.uid();
    Defaults.ofClassifier(this);
  }

  private void fill(ModelCore fitted) {
    core = fitted;
    labels = fitted.model().classes().stream().mapToInt(Integer::parseInt).toArray();
  }

  @Override
  public String uid() {
    return Uids.or(uid);
  }

  private ModelCore core() {
    return ModelCore.present(core);
  }

  private boolean isBinary() {
    return core().model().outputs() == 1;
  }

  private boolean hasProbabilities() {
    return core().model().loss().link().hasProbabilities();
  }

  /** {@return the coefficients of a model for two classes, in the data's own units} */
  public Vector coefficients() {
    require(
        isBinary(), "a multinomial model has coefficients for each class; use coefficientMatrix");
    return core().coefficients(0);
  }

  /** {@return the intercept of a model for two classes} */
  public double intercept() {
    require(isBinary(), "a multinomial model has an intercept for each class; use interceptVector");
    return core().model().intercepts()[0];
  }

  /** {@return the coefficients: one row, or for a multinomial model one for each class} */
  public Matrix coefficientMatrix() {
    double[][] rows = core().model().coefficients();
    int height = isBinary() ? 1 : numClasses();
    double[] byColumns = new double[Math.multiplyExact(height, numFeatures())];
    for (int c = 0; c < rows.length; c++) {
      for (int f = 0, row = isBinary() ? 0 : labels[c]; f < rows[c].length; f++) {
        byColumns[f * height + row] = rows[c][f];
      }
    }
    return Matrices.dense(height, numFeatures(), byColumns);
  }

  /** {@return the intercepts, one for each row of {@link #coefficientMatrix}} */
  public Vector interceptVector() {
    return new DenseVector(byLabel(core().model().intercepts(), Double.NEGATIVE_INFINITY));
  }

  private double[] byLabel(double[] byOutput, double absent) {
    return isBinary()
        ? byOutput.clone()
        : Vectors.with(Vectors.filled(numClasses(), absent), labels, byOutput);
  }

  /** {@return whether there is a summary, which a loaded model lacks} */
  public boolean hasSummary() {
    return core().summary() != null;
  }

  /** {@return how the fit went} */
  public ProxSummary summary() {
    return core().requireSummary();
  }

  /**
   * {@return this, with {@link #threshold} set}
   *
   * @param value the new value
   */
  public ProxClassificationModel setThreshold(double value) {
    return (ProxClassificationModel) set(threshold(), value);
  }

  @Override
  public int numClasses() {
    return labels[labels.length - 1] + 1;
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
  public Vector predictRaw(Vector features) {
    return new DenseVector(
        byLabel(core().model().scores(core().eta(features)), Double.NEGATIVE_INFINITY));
  }

  @Override
  public Vector raw2probabilityInPlace(Vector raw) {
    require(hasProbabilities(), "a hinge loss gives no probabilities; use the logistic loss");
    double[] values = raw.toArray();
    System.arraycopy(core().model().probabilities(values), 0, values, 0, values.length);
    return raw;
  }

  @Override
  public double raw2prediction(Vector raw) {
    if (!hasProbabilities()) {
      return raw.apply(1) > (isSet(threshold()) ? getThreshold() : 0) ? 1 : 0;
    }
    return probability2prediction(raw2probability(raw));
  }

  @Override
  public double probability2prediction(Vector probability) {
    if (numClasses() == 2 && !isDefined(thresholds())) {
      return probability.apply(1) > getThreshold() ? 1 : 0;
    }
    return super.probability2prediction(probability);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return hasProbabilities() || getProbabilityCol().isEmpty()
        ? super.transformSchema(schema)
        : withoutProbabilities().transformSchema(schema);
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    return Questions.answer(this, core(), data).orElseGet(() -> withPredictions(data));
  }

  private Dataset<Row> withPredictions(Dataset<?> data) {
    if (!hasProbabilities() && !getProbabilityCol().isEmpty()) {
      return withoutProbabilities().transform(data);
    }
    if (!core().hasAdditions(this)) {
      return super.transform(data);
    }
    String joined = Uids.random("features");
    ProxClassificationModel wider =
        copyValues(
            new ProxClassificationModel(uid, core().withAdditionsAsFeatures()), ParamMap.empty());
    wider.clear(offsetCol());
    return wider
        .setFeaturesCol(joined)
        .transform(core().appendAdditions(data, this, getFeaturesCol(), joined))
        .drop(joined);
  }

  /** Spark's own. Java sees two clashing declarations of it, unless it is overridden. */
  @Override
  @SuppressWarnings({"rawtypes", "unchecked"})
  public scala.Tuple3 findSummaryModel() {
    return new scala.Tuple3<>(this, getProbabilityCol(), getPredictionCol());
  }

  private ProxClassificationModel withoutProbabilities() {
    return copy(ParamMap.empty()).setProbabilityCol("");
  }

  @Override
  public ProxClassificationModel copy(ParamMap extra) {
    return copyValues(new ProxClassificationModel(uid, core()), extra).setParent(parent());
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
  public static MLReader<ProxClassificationModel> read() {
    return ModelFiles.reader(ProxClassificationModel.class, ProxClassificationModel::fill);
  }

  /**
   * {@return the model that was saved}
   *
   * @param path where it was saved
   */
  public static ProxClassificationModel load(String path) {
    return read().load(path);
  }
}
