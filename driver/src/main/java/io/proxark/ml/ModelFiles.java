package io.proxark.ml;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.fit.StoredModel;
import io.proxark.internal.io.Json;
import io.proxark.internal.io.OutputFolder;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.table.Schema;
import io.proxark.internal.linear.LinearModel;
import java.util.List;
import java.util.function.BiConsumer;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.SparkSession;

/**
 * Saves a model as Spark's own metadata of its Params, beside the model.json that {@code fit}
 * writes.
 */
final class ModelFiles {
  private ModelFiles() {}

  static MLWriter writer(ProxParams stage, LinearModel model, String features, String label) {
    Schema schema =
        new Schema(List.of(), features, label, null, Training.column(stage, stage.offsetCol()));
    return new MLWriter() {
      @Override
      public void saveImpl(String path) {
        DefaultParamsWriter params = new DefaultParamsWriter(stage);
        params.session(sparkSession());
        params.saveImpl(path);
        OutputFolder.writePart(
            storage(sparkSession()),
            path,
            StoredModel.FILE,
            out -> Json.write(new StoredModel(model, schema).toJson(), out));
      }
    };
  }

  /** The stage is made with its Params, and then given its coefficients. */
  static <M> MLReader<M> reader(Class<M> type, BiConsumer<M, ModelCore> fill) {
    return new MLReader<>() {
      @Override
      public M load(String path) {
        DefaultParamsReader<Object> params = new DefaultParamsReader<>();
        params.session(sparkSession());
        Object stage = params.load(path);
        require(
            type.isInstance(stage),
            "{} holds a {}, not a {}",
            path,
            stage.getClass().getSimpleName(),
            type.getSimpleName());
        fill.accept(
            type.cast(stage),
            new ModelCore(StoredModel.read(storage(sparkSession()), path).model(), null));
        return type.cast(stage);
      }
    };
  }

  private static Storage storage(SparkSession spark) {
    return new Storage(spark.sparkContext().hadoopConfiguration());
  }
}
