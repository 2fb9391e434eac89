package io.proxark.ml;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.fit.ModelSpool;
import io.proxark.internal.io.table.FrameTable;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.stored.KeyTerms;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/** What the two kinds of model share: the coefficients, and how they are applied. */
final class ModelCore implements KeyedModel, Serializable {
  private static final long serialVersionUID = 1L;

  /** The models of a path are read when they are needed. */
  @SuppressWarnings("serial")
  private final Supplier<LinearModel> source;

  /** Null for a model that was loaded. */
  private final @Nullable ProxSummary summary;

  /** Null without keys, and in a task. */
  private final transient @Nullable ModelLevels levels;

  private final boolean keyed;

  ModelCore(
      Supplier<LinearModel> source, @Nullable ProxSummary summary, @Nullable ModelLevels levels) {
    this.source = source;
    this.summary = summary;
    this.levels = levels;
    this.keyed = levels != null;
  }

  LinearModel model() {
    return source.get();
  }

  @Nullable ProxSummary summary() {
    return summary;
  }

  @Nullable ModelLevels levels() {
    return levels;
  }

  static ModelCore present(@Nullable ModelCore core) {
    if (core == null) {
      throw new IllegalStateException("this model has no coefficients; get one from fit or load");
    }
    return core;
  }

  ProxSummary requireSummary() {
    if (summary == null) {
      throw new IllegalStateException("a loaded model has no summary");
    }
    return summary;
  }

  private ModelLevels requireLevels() {
    if (levels == null) {
      throw Checks.invalid("this model has no keys; set byCols before the fit");
    }
    return levels;
  }

  @Override
  public Dataset<Row> levels(String key) {
    return requireLevels().frame(requireLevels().position(key), model());
  }

  @Override
  public double[] levelRegParams() {
    return requireLevels().terms().stream()
        .map(KeyTerms::strengths)
        .reduce(new double[0], Vectors::concat);
  }

  @Override
  public double[] levelDeviations() {
    return requireLevels().terms().stream()
        .map(KeyTerms::deviations)
        .reduce(new double[0], Vectors::concat);
  }

  @Override
  public long countUnseen(Dataset<?> data, String key) {
    String own = Uids.random("own");
    String rows = Uids.random("rows");
    Dataset<Row> levels =
        data.groupBy(Training.select(data, key)).agg(functions.count(functions.lit(1)).as(rows));
    return requireLevels()
        .join(levels, requireLevels().position(key), own)
        .where(functions.col(own).isNull())
        .agg(functions.coalesce(functions.sum(rows), functions.lit(0L)))
        .first()
        .getLong(0);
  }

  long bytes() {
    return (long) Double.BYTES * model().outputs() * (model().features().count() + 1);
  }

  /** Sparse if that is smaller. */
  Vector coefficients(int output) {
    return new DenseVector(model().coefficients()[output].clone()).compressed();
  }

  /** Refuses a model with keys, which a vector does not hold. */
  double[] eta(Vector features) {
    require(
        !keyed,
        "this model has coefficients by key, and a vector holds no keys. Score a row with its key"
            + " columns through transform");
    LinearModel model = model();
    if (features.size() != model.features().count()) {
      throw Checks.invalid(
          "the features have {} entries, but the model has {}",
          features.size(),
          model.features().count());
    }
    return Vectors.of(
        model.outputs(),
        c -> model.intercepts()[c] + features.dot(new DenseVector(model.coefficients()[c])));
  }

  /** Whether a row's η has more than its features: an offset, or levels. */
  boolean hasAdditions(ProxParams params) {
    return levels != null || Training.column(params, params.offsetCol()) != null;
  }

  /** The same model with one more feature for each output, which is added to its η. */
  ModelCore withAdditionsAsFeatures() {
    LinearModel model = model();
    double[][] longer = new double[model.outputs()][];
    Arrays.setAll(
        longer,
        c ->
            Vectors.concat(
                model.coefficients()[c], Vectors.of(longer.length, d -> c == d ? 1 : 0)));
    Features features = new Features(0, model.features().count() + longer.length, null);
    return new ModelCore(
        new ModelSpool.Held(
            new LinearModel(model.loss(), features, model.classes(), longer, model.intercepts())),
        null,
        null);
  }

  /** Adds a column of the features with those additions after them. */
  Dataset<Row> appendAdditions(Dataset<?> data, ProxParams params, String features, String output) {
    String offset = Training.column(params, params.offsetCol());
    int outputs = model().outputs();
    UDF2<Vector, Double, Vector> append =
        (vector, value) -> {
          require(value != null, "the offset column '{}' has a missing value", offset);
          SparseVector sparse = vector.toSparse();
          int[] indices =
              IntStream.concat(
                      Arrays.stream(sparse.indices()),
                      IntStream.range(vector.size(), vector.size() + outputs))
                  .toArray();
          return new SparseVector(
              vector.size() + outputs,
              indices,
              Vectors.concat(sparse.values(), Vectors.filled(outputs, value)));
        };
    Dataset<Row> appended =
        data.withColumn(
            output,
            functions
                .udf(append, SQLDataTypes.VectorType())
                .apply(
                    data.col(features),
                    offset == null
                        ? functions.lit(0.0)
                        : FrameTable.column(offset).cast("double")));
    return levels == null ? appended : levels.addTo(appended, output, outputs);
  }
}
