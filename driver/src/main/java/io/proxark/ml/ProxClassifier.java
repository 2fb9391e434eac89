package io.proxark.ml;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Names;
import io.proxark.internal.data.Labels;
import io.proxark.internal.fit.Packing;
import io.proxark.internal.loss.Families;
import java.util.List;
import org.apache.spark.ml.classification.ProbabilisticClassifier;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;

/**
 * Penalized logistic and multinomial regression and linear support vector machines, solved to a
 * certified optimum. Labels are 0, 1, 2, …, as in MLlib.
 */
public final class ProxClassifier
    extends ProbabilisticClassifier<Vector, ProxClassifier, ProxClassificationModel>
    implements ProxClassifierParams, ProxEstimator<ProxClassifier>, DefaultParamsWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;

  /** Creates an estimator with the default Params. */
  public ProxClassifier() {
    this(Uids.random("proxCls"));
  }

  /**
   * Creates an estimator with a given identity, as Spark does to copy or load one.
   *
   * @param uid the identity
   */
  public ProxClassifier(String uid) {
    this(Uids.announce(uid));
  }

  private ProxClassifier(Uids.Announced announced) {
    uid = announced.uid();
    Defaults.ofClassifier(this);
  }

  @Override
  public String uid() {
    return Uids.or(uid);
  }

  /**
   * {@return this, with {@link #loss} set}
   *
   * @param value the new value
   */
  public ProxClassifier setLoss(String value) {
    return (ProxClassifier) set(loss(), value);
  }

  /**
   * {@return this, with {@link #family} set}
   *
   * @param value the new value
   */
  public ProxClassifier setFamily(String value) {
    return (ProxClassifier) set(family(), value);
  }

  /**
   * {@return this, with {@link #threshold} set}
   *
   * @param value the new value
   */
  public ProxClassifier setThreshold(double value) {
    return (ProxClassifier) set(threshold(), value);
  }

  @Override
  public ProxClassificationModel train(Dataset<?> data) {
    return model(training().fit(data));
  }

  /**
   * {@return a model for each λ of the path, from the empty model on; regParam is not used}
   *
   * @param data as for {@code fit}
   */
  public List<ProxClassificationModel> fitPath(Dataset<?> data) {
    transformSchema(data.schema());
    return training().fitPath(data).stream()
        .map(
            fitted ->
                (ProxClassificationModel)
                    copyValues(model(fitted).setParent(this), ParamMap.empty())
                        .set(regParam(), fitted.summary().regParam()))
        .toList();
  }

  private Training training() {
    return new Training(
        this,
        getFeaturesCol(),
        getLabelCol(),
        Packing.Purpose.CLASSES,
        data -> kind(data.summary().labels()).with(0));
  }

  private Families kind(Labels labels) {
    checkIndices(labels);
    Families kind = Families.named(getLoss());
    boolean many = labels.greatest() > 1;
    if (kind == Families.LOGISTIC
        && (getFamily().equals("multinomial") || (getFamily().equals("auto") && many))) {
      return Families.MULTINOMIAL;
    }
    if (kind != Families.MULTINOMIAL) {
      checkBinary(labels, kind);
    }
    return kind;
  }

  static void checkBinary(Labels labels, Families kind) {
    require(
        labels.greatest() <= 1,
        "the {} loss is for the labels 0 and 1, but one is {}. Use the multinomial loss, or"
            + " OneVsRest",
        Names.of(kind),
        labels.greatest());
  }

  static void checkIndices(Labels labels) {
    for (double label : labels.counts().keySet()) {
      require(
          label >= 0 && label <= Labels.MOST_CLASSES && label == Math.rint(label),
          "the labels must be 0, 1, 2, … up to {}, but one is {}. StringIndexer makes such labels",
          Labels.MOST_CLASSES,
          labels.name(label));
    }
  }

  private ProxClassificationModel model(Training.Fitted fitted) {
    return fitted.certificate().attachTo(new ProxClassificationModel(uid, fitted.core()));
  }

  @Override
  public ProxClassifier copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  /** {@return the reader of saved estimators} */
  public static MLReader<ProxClassifier> read() {
    return new DefaultParamsReader<>();
  }

  /**
   * {@return the estimator that was saved}
   *
   * @param path where it was saved
   */
  public static ProxClassifier load(String path) {
    return read().load(path);
  }
}
