package io.proxark.benchmarks;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Synthetic data with a model to fit.
 *
 * @param correlation of neighbouring dense columns; NaN for sparse data
 * @param spacing the distance between true coefficients that are not zero
 * @param loss as the estimators spell it
 */
record Workload(
    String name,
    int rows,
    int columns,
    double correlation,
    int spacing,
    String loss,
    double lambda,
    double l1Ratio)
    implements Serializable {
  static final List<Workload> ALL =
      List.of(
          new Workload("tall-lasso", 400_000, 400, 0.9, 10, "squaredError", 0.01, 1),
          new Workload("tall-logistic", 400_000, 200, 0.9, 10, "logistic", 0.001, 1),
          new Workload("tall-svm", 400_000, 200, 0.9, 10, "hinge", 0.001, 0),
          new Workload("wide-lasso", 1_000, 100_000, 0.6, 2_000, "squaredError", 0.1, 1),
          new Workload("sparse-logistic", 200_000, 100_000, Double.NaN, 10, "logistic", 0.002, 1));

  /** It takes minutes beside MLlib, so it runs only by name. */
  private static final Workload SPARSE_SVM =
      new Workload("sparse-svm", 200_000, 100_000, Double.NaN, 10, "hinge", 0.01, 0);

  private static final int ONES_PER_ROW = 60;
  private static final int SPARSE_SIGNAL_COLUMNS = 10_000;

  static Workload named(String name) {
    List<Workload> known = Stream.concat(ALL.stream(), Stream.of(SPARSE_SVM)).toList();
    return known.stream()
        .filter(workload -> workload.name.equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                Checks.invalid(
                    "there is no workload '{}'; choose from {}",
                    name,
                    known.stream().map(Workload::name).toList()));
  }

  Workload resized(int newRows, int newColumns) {
    int newSpacing = columns > rows ? (int) ((long) spacing * newColumns / columns) : spacing;
    return new Workload(name, newRows, newColumns, correlation, newSpacing, loss, lambda, l1Ratio);
  }

  boolean classifies() {
    return !loss.equals("squaredError");
  }

  /**
   * Each row has its own stream of random numbers, so the data does not depend on the partitions.
   */
  Dataset<Row> generate(SparkSession spark, long seed, int partitions) {
    StructType schema =
        new StructType()
            .add("label", DataTypes.DoubleType, false)
            .add("features", SQLDataTypes.VectorType(), false);
    long base = new SplittableRandom(seed).nextLong();
    return spark.createDataFrame(
        spark
            .range(0, rows, 1, partitions)
            .javaRDD()
            .map(row -> row(new SplittableRandom(base + row))),
        schema);
  }

  private Row row(SplittableRandom random) {
    Vector features = Double.isNaN(correlation) ? sparse(random) : dense(random);
    double eta = 0;
    if (features instanceof org.apache.spark.ml.linalg.SparseVector sparse) {
      eta =
          Arrays.stream(sparse.indices())
              .filter(j -> j < SPARSE_SIGNAL_COLUMNS)
              .mapToDouble(this::sign)
              .sum();
    } else {
      for (int j = 0; j < columns; j += spacing) {
        eta += 0.7 * sign(j) * features.apply(j);
      }
    }
    double label =
        classifies()
            ? (random.nextDouble() * (1 + Math.exp(-eta)) < 1 ? 1 : 0)
            : eta + random.nextGaussian();
    return RowFactory.create(label, features);
  }

  private double sign(int column) {
    return column % spacing != 0 ? 0 : column / spacing % 2 == 0 ? 1 : -1;
  }

  private Vector dense(SplittableRandom random) {
    double[] values = new double[columns];
    double innovation = Math.sqrt(1 - correlation * correlation);
    values[0] = random.nextGaussian();
    for (int j = 1; j < columns; j++) {
      values[j] = correlation * values[j - 1] + innovation * random.nextGaussian();
    }
    return org.apache.spark.ml.linalg.Vectors.dense(values);
  }

  private Vector sparse(SplittableRandom random) {
    int[] indices =
        random
            .doubles(ONES_PER_ROW)
            .mapToInt(u -> (int) Math.pow(columns, u) - 1)
            .sorted()
            .distinct()
            .toArray();
    return org.apache.spark.ml.linalg.Vectors.sparse(
        columns, indices, Vectors.filled(indices.length, 1));
  }
}
