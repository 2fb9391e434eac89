package io.proxark.ml;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.io.table.FrameTable;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.linear.Features;
import io.proxark.internal.linear.LinearModel;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/**
 * What the two kinds of model share: the coefficients, and how they are applied.
 *
 * @param summary null for a model that was loaded
 */
record ModelCore(LinearModel model, @Nullable ProxSummary summary) implements Serializable {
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

  /** Sparse if that is smaller. */
  Vector coefficients(int output) {
    return org.apache.spark.ml.linalg.Vectors.dense(model.coefficients()[output].clone())
        .compressed();
  }

  double[] eta(Vector features) {
    if (features.size() != model.features().count()) {
      throw Checks.invalid(
          "the features have {} entries, but the model has {}",
          features.size(),
          model.features().count());
    }
    return Vectors.of(
        model.outputs(),
        c ->
            model.intercepts()[c]
                + features.dot(
                    new org.apache.spark.ml.linalg.DenseVector(model.coefficients()[c])));
  }

  /** The same model with the offset as one more feature, whose coefficient is 1. */
  ModelCore withOffsetAsFeature() {
    double[][] longer =
        Arrays.stream(model.coefficients())
            .map(row -> Vectors.concat(row, new double[] {1}))
            .toArray(double[][]::new);
    Features features = new Features(0, model.features().count() + 1, null);
    return new ModelCore(
        new LinearModel(model.loss(), features, model.classes(), longer, model.intercepts()), null);
  }

  /** Adds a column of the features with the offset after them. */
  static Dataset<Row> appendOffset(Dataset<?> data, String features, String offset, String output) {
    UDF2<Vector, Double, Vector> append =
        (vector, value) -> {
          require(value != null, "the offset column '{}' has a missing value", offset);
          org.apache.spark.ml.linalg.SparseVector sparse = vector.toSparse();
          int[] indices =
              IntStream.concat(Arrays.stream(sparse.indices()), IntStream.of(vector.size()))
                  .toArray();
          return org.apache.spark.ml.linalg.Vectors.sparse(
              vector.size() + 1, indices, Vectors.concat(sparse.values(), new double[] {value}));
        };
    return data.withColumn(
        output,
        functions
            .udf(append, org.apache.spark.ml.linalg.SQLDataTypes.VectorType())
            .apply(data.col(features), FrameTable.column(offset).cast("double")));
  }
}
