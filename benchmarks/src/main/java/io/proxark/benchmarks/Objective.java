package io.proxark.benchmarks;

import java.util.Arrays;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.stat.Summarizer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/** Judges any solver's answer by one formula, with no code of Proxark's. */
record Objective(Workload workload, Dataset<Row> data, double[] deviations) {
  static Objective of(Workload workload, Dataset<Row> data) {
    Vector variances = data.select(Summarizer.variance(functions.col("features"))).first().getAs(0);
    double toPopulation = (workload.rows() - 1.0) / workload.rows();
    return new Objective(
        workload,
        data,
        Arrays.stream(variances.toArray()).map(v -> Math.sqrt(v * toPopulation)).toArray());
  }

  double at(Vector coefficients, double intercept) {
    String loss = workload.loss();
    Vector dense = coefficients.toDense();
    double sum =
        data.javaRDD()
            .mapToDouble(
                row -> loss(loss, row.getDouble(0), intercept + row.<Vector>getAs(1).dot(dense)))
            .sum();
    double penalty = 0;
    for (int j = 0; j < deviations.length; j++) {
      double scaled = deviations[j] * dense.apply(j);
      penalty +=
          workload.l1Ratio() * Math.abs(scaled) + (1 - workload.l1Ratio()) / 2 * scaled * scaled;
    }
    return sum / workload.rows() + workload.lambda() * penalty;
  }

  private static double loss(String loss, double label, double eta) {
    double margin = (2 * label - 1) * eta;
    return switch (loss) {
      case "logistic" -> Math.max(-margin, 0) + Math.log1p(Math.exp(-Math.abs(margin)));
      case "hinge" -> Math.max(0, 1 - margin);
      default -> (label - eta) * (label - eta) / 2;
    };
  }
}
