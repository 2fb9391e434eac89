package io.proxark.ml;

import io.proxark.control.Options;
import io.proxark.control.Progress;
import io.proxark.fit.FitSpec;
import io.proxark.fit.Fitted;
import io.proxark.internal.check.Checks;
import io.proxark.internal.fit.Setting;
import io.proxark.internal.frames.Handles;
import io.proxark.internal.frames.Keywords;
import java.util.Queue;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A {@link FitSpec} as a stage of Spark ML. It reads the columns themselves, and so needs no
 * indexer and no assembler before it. Its Params are the options of a fit in camel case, with
 * {@code regParam} for lambda.
 */
public final class ProxFormula extends Estimator<ProxFormulaModel>
    implements DefaultParamsWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;

  /** Creates an estimator with no Param set. */
  public ProxFormula() {
    this(Uids.random("proxFormula"));
  }

  /**
   * Creates an estimator with a given identity, as Spark does to copy or load one.
   *
   * @param uid the identity
   */
  public ProxFormula(String uid) {
    this.uid = uid;
  }

  @Override
  public String uid() {
    return uid;
  }

  @Override
  public Param<?>[] params() {
    return FormulaParams.of(this);
  }

  /**
   * {@return this, with the formula set}
   *
   * @param value as R writes it
   */
  public ProxFormula setFormula(String value) {
    return setOption("formula", value);
  }

  /**
   * {@return this, with an option set}
   *
   * @param option as for {@link FitSpec#with}
   * @param value as for that
   */
  public ProxFormula setOption(String option, Object value) {
    Setting setting = Setting.named(option);
    return (ProxFormula)
        set(getParam(setting.param()), Keywords.around(() -> FormulaParams.held(setting, value)));
  }

  private @Nullable Object given(String name) {
    return isDefined(getParam(name)) ? getOrDefault(getParam(name)) : null;
  }

  @Override
  public ProxFormulaModel fit(Dataset<?> data) {
    FitSpec spec = FitSpec.of(null);
    for (Setting setting : Setting.values()) {
      spec = spec.with(setting.name(), given(setting.param()));
    }
    if (given(Setting.START.param()) instanceof String start && start.startsWith(Handles.PREFIX)) {
      spec =
          spec.with(Setting.START.name(), null)
              .startingFrom(
                  Handles.get(start, Fitted.class)
                      .orElseThrow(
                          () ->
                              Checks.invalid(
                                  "the model to start from is no longer held. Name its folder")));
    }
    Options options = Options.defaults();
    if (given(FormulaParams.HANDLE) instanceof String handle) {
      // Python shows the warnings itself.
      options =
          options
              .withWarnings(text -> {})
              .withListener(
                  progress ->
                      Handles.get(handle, Queue.class).ifPresent(queue -> offer(queue, progress)));
    }
    return new ProxFormulaModel(uid, spec.withOptions(options).fit(data)).setParent(this);
  }

  @SuppressWarnings("unchecked") // Only progress is ever put into it.
  private static void offer(Queue<?> queue, Progress progress) {
    ((Queue<Progress>) queue).add(progress);
  }

  /** Which other columns there are, and whether a class is text, shows only in the fit. */
  @Override
  public StructType transformSchema(StructType schema) {
    return ProxFormulaModel.followed(
        schema, new StructType().add("prediction", DataTypes.DoubleType));
  }

  @Override
  public ProxFormula copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  /** {@return the reader of saved estimators} */
  public static MLReader<ProxFormula> read() {
    return new DefaultParamsReader<>();
  }

  /**
   * {@return the estimator that was saved}
   *
   * @param path where it was saved
   */
  public static ProxFormula load(String path) {
    return read().load(path);
  }
}
