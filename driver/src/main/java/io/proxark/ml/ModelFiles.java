package io.proxark.ml;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.fit.ModelFolder;
import io.proxark.internal.fit.ModelSpool;
import io.proxark.internal.fit.PartFiles;
import io.proxark.internal.frames.KeptTables;
import io.proxark.internal.io.OutputFolder;
import io.proxark.internal.io.Storage;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.stored.ModelJson;
import io.proxark.internal.stored.StoredModel;
import io.proxark.internal.terms.Schema;
import io.proxark.internal.text.Json;
import java.io.IOException;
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

  static <M extends ProxParams & CertifiedModel> MLWriter writer(
      M stage, ModelCore core, String features, String label) {
    LinearModel model = core.model();
    ModelLevels levels = core.levels();
    Schema schema =
        Schema.ofVectors(
            features,
            label,
            null,
            Training.column(stage, stage.offsetCol()),
            levels == null ? List.of() : levels.keys());
    StoredModel stored =
        model.stored(
            schema.withEntries(
                model.features().names() == null ? List.of() : model.features().names()),
            levels == null ? List.of() : levels.terms(),
            stage.hasCertificate() ? stage.status() : null);
    return new MLWriter() {
      /** Spark deletes the folder first, so levels that are lost for good must be found before. */
      @Override
      public void save(String path) throws IOException {
        if (levels != null && shouldOverwrite() && !Offloaded.isUnderWay()) {
          levels.tables().checkPresent();
        }
        super.save(path);
      }

      @Override
      public void saveImpl(String path) {
        DefaultParamsWriter params = new DefaultParamsWriter(stage);
        params.session(sparkSession());
        params.saveImpl(path);
        boolean offloading = Offloaded.isUnderWay();
        if (offloading) {
          Offloaded.keep(path, new Offloaded.Rest(core.summary(), levels));
        } else if (levels != null) {
          levels
              .tables()
              .save(
                  stored,
                  (place, header) ->
                      new PartFiles(storage(sparkSession()), path + "/" + place, header));
        }
        OutputFolder.writePart(
            storage(sparkSession()),
            offloading ? "file:" + path : path,
            ModelJson.FILE,
            out -> Json.write(ModelJson.of(stored), out));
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
        Storage storage = storage(sparkSession());
        boolean offloaded = Offloaded.isUnderWay();
        ModelFolder folder = new ModelFolder(storage, offloaded ? "file:" + path : path);
        StoredModel stored = folder.read();
        Offloaded.Rest rest =
            offloaded
                ? Offloaded.of(path, Offloaded.Rest.class)
                : new Offloaded.Rest(
                    null,
                    stored.keys().isEmpty()
                        ? null
                        : new ModelLevels(
                            stored.schema().keys(),
                            stored.keys(),
                            KeptTables.load(sparkSession(), folder, stored)));
        fill.accept(
            type.cast(stage),
            new ModelCore(
                new ModelSpool.Held(LinearModel.of(stored)), rest.summary(), rest.levels()));
        return type.cast(stage);
      }
    };
  }

  private static Storage storage(SparkSession spark) {
    return new Storage(spark.sessionState().newHadoopConf());
  }
}
