package io.proxark.ml;

import io.proxark.fit.Fitted;
import io.proxark.internal.io.Storage;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * What {@link ProxFormula} fits: a {@link Fitted} as a stage. Its folder is one that every
 * interface opens.
 */
public final class ProxFormulaModel extends Model<ProxFormulaModel> implements MLWritable {
  private static final long serialVersionUID = 1L;

  private final String uid;
  private transient @Nullable Fitted fitted;

  /** For Spark Connect, which lists the models that it can load. */
  public ProxFormulaModel() {
    this("");
  }

  /**
   * For Spark's reader, which then fills the model in.
   *
   * @param uid the identity
   */
  public ProxFormulaModel(String uid) {
    this.uid = uid;
  }

  ProxFormulaModel(String uid, Fitted fitted) {
    this(uid);
    this.fitted = fitted;
  }

  @Override
  public String uid() {
    return uid;
  }

  /** {@return the model itself, with its coefficients, its levels and its report} */
  public Fitted fitted() {
    if (fitted == null) {
      throw new IllegalStateException("this model has no coefficients; get one from fit or load");
    }
    return fitted;
  }

  /** {@return the times at which a model of survival gives its curve} */
  public DoubleArrayParam times() {
    return new DoubleArrayParam(
        this, "times", "the times at which a model of survival gives its curve");
  }

  /** {@return what a row with a missing cell gets: error, mean or skip} */
  public Param<String> missingCells() {
    return new Param<>(
        this, "missingCells", "what a row with a missing cell gets: error, mean or skip");
  }

  private double[] wantedTimes() {
    return isSet(times()) ? getOrDefault(times()) : new double[0];
  }

  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    return FittedQuestions.answer(fitted(), data)
        .orElseGet(
            () -> fitted().predict(data, Training.column(this, missingCells()), wantedTimes()));
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return followed(schema, fitted().predictionSchema(wantedTimes()));
  }

  /** An added column takes the place of one with its name. */
  static StructType followed(StructType schema, StructType added) {
    Map<String, StructField> fields = new LinkedHashMap<>();
    Stream.of(schema, added)
        .flatMap(own -> Arrays.stream(own.fields()))
        .forEach(field -> fields.put(field.name(), field));
    return new StructType(fields.values().toArray(StructField[]::new));
  }

  @Override
  public ProxFormulaModel copy(ParamMap extra) {
    return copyValues(new ProxFormulaModel(uid, fitted()), extra).setParent(parent());
  }

  /** {@return 0, since a Spark Connect server frees nothing by taking it out of its cache} */
  public long estimatedSize() {
    return 0;
  }

  @Override
  public MLWriter write() {
    return new MLWriter() {
      @Override
      public void saveImpl(String path) {
        if (Offloaded.isUnderWay()) {
          Offloaded.keep(path, fitted());
        } else {
          fitted().save(path, false);
        }
        DefaultParamsWriter params = new DefaultParamsWriter(ProxFormulaModel.this);
        params.session(sparkSession());
        params.saveImpl(path);
      }
    };
  }

  /** {@return the reader of a model's folder, whichever interface wrote it} */
  public static MLReader<ProxFormulaModel> read() {
    return new MLReader<>() {
      @Override
      public ProxFormulaModel load(String path) {
        boolean offloaded = Offloaded.isUnderWay();
        Fitted loaded =
            offloaded ? Offloaded.of(path, Fitted.class) : Fitted.load(sparkSession(), path);
        ProxFormulaModel model = new ProxFormulaModel(Uids.random("proxFormula"));
        if (offloaded
            || new Storage(sparkSession().sessionState().newHadoopConf())
                .existing(path + "/metadata")
                .isPresent()) {
          DefaultParamsReader<Object> params = new DefaultParamsReader<>();
          params.session(sparkSession());
          model = params.load(path) instanceof ProxFormulaModel own ? own : model;
        }
        model.fitted = loaded;
        return model;
      }
    };
  }

  /**
   * {@return the model that was saved}
   *
   * @param path where it was saved
   */
  public static ProxFormulaModel load(String path) {
    return read().load(path);
  }
}
