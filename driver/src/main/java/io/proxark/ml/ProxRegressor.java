package io.proxark.ml;

import io.proxark.internal.fit.Packing;
import io.proxark.internal.loss.Families;
import java.util.List;
import java.util.Map;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.Regressor;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;

/** Penalized linear, robust and generalized linear regression, solved to a certified optimum. */
public final class ProxRegressor extends Regressor<Vector, ProxRegressor, ProxRegressionModel>
    implements ProxRegressorParams, ProxEstimator<ProxRegressor>, DefaultParamsWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;

  /** Creates an estimator with the default Params. */
  public ProxRegressor() {
    this(Uids.random("proxReg"));
  }

  /**
   * Creates an estimator with a given identity, as Spark does to copy or load one.
   *
   * @param uid the identity
   */
  public ProxRegressor(String uid) {
    this(Uids.announce(uid));
  }

  private ProxRegressor(Uids.Announced announced) {
    uid = announced.uid();
    Defaults.ofRegressor(this);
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
  public ProxRegressor setLoss(String value) {
    return (ProxRegressor) set(loss(), value);
  }

  /**
   * {@return this, with {@link #epsilon} set}
   *
   * @param value the new value
   */
  public ProxRegressor setEpsilon(double value) {
    return (ProxRegressor) set(epsilon(), value);
  }

  /**
   * {@return this, with {@link #quantile} set}
   *
   * @param value the new value
   */
  public ProxRegressor setQuantile(double value) {
    return (ProxRegressor) set(quantile(), value);
  }

  /**
   * {@return this, with {@link #variancePower} set}
   *
   * @param value the new value
   */
  public ProxRegressor setVariancePower(double value) {
    return (ProxRegressor) set(variancePower(), value);
  }

  /**
   * {@return this, with {@link #theta} set}
   *
   * @param value the new value
   */
  public ProxRegressor setTheta(double value) {
    return (ProxRegressor) set(theta(), value);
  }

  @Override
  public ProxRegressionModel train(Dataset<?> data) {
    return model(training().fit(data));
  }

  /**
   * {@return a model for each λ of the path, from the empty model on; regParam is not used}
   *
   * @param data as for {@code fit}
   */
  public List<ProxRegressionModel> fitPath(Dataset<?> data) {
    transformSchema(data.schema());
    return training().fitPath(data).stream()
        .map(
            fitted ->
                (ProxRegressionModel)
                    copyValues(model(fitted).setParent(this), ParamMap.empty())
                        .set(regParam(), fitted.summary().regParam()))
        .toList();
  }

  private Training training() {
    Families kind = getLoss().equals("squaredError") ? Families.SQUARED : Families.named(getLoss());
    double parameter =
        Map.of(
                Families.HUBER, getEpsilon(),
                Families.QUANTILE, getQuantile(),
                Families.TWEEDIE, getVariancePower(),
                Families.NEGATIVE_BINOMIAL, getTheta())
            .getOrDefault(kind, 0.0);
    Packing.Purpose purpose =
        kind == Families.SQUARED ? Packing.Purpose.LEAST_SQUARES : Packing.Purpose.NUMBERS;
    return new Training(
        this, getFeaturesCol(), getLabelCol(), purpose, data -> kind.with(parameter));
  }

  private ProxRegressionModel model(Training.Fitted fitted) {
    return fitted.certificate().attachTo(new ProxRegressionModel(uid, fitted.core()));
  }

  @Override
  public ProxRegressor copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  /** {@return the reader of saved estimators} */
  public static MLReader<ProxRegressor> read() {
    return new DefaultParamsReader<>();
  }

  /**
   * {@return the estimator that was saved}
   *
   * @param path where it was saved
   */
  public static ProxRegressor load(String path) {
    return read().load(path);
  }
}
