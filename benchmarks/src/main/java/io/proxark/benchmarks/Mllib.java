package io.proxark.benchmarks;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.spark.ml.classification.LinearSVC;
import org.apache.spark.ml.classification.LinearSVCModel;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** MLlib as a peer. It is stopped, with hindsight, as soon as it is within 1e-6 of its best. */
final class Mllib {
  private static final int PATIENCE = 400;

  private Mllib() {}

  /** One long run, which also warms the JVM up. */
  static int iterationsNeeded(Workload workload, Dataset<Row> data) {
    double[] history = fit(workload, data, PATIENCE, 1e-10).history();
    double best = Arrays.stream(history).min().orElseThrow();
    return Math.max(
        1,
        IntStream.range(0, history.length)
            .filter(k -> history[k] <= best * (1 + 1e-6))
            .findFirst()
            .orElseThrow());
  }

  static Fit fit(Workload workload, Dataset<Row> data, int iterations, double tolerance) {
    String remark = iterations + " iterations";
    if (workload.loss().equals("hinge")) {
      LinearSVCModel model =
          new LinearSVC()
              .setRegParam(workload.lambda())
              .setMaxIter(iterations)
              .setTol(tolerance)
              .fit(data);
      return new Fit(
          model.coefficients(), model.intercept(), model.summary().objectiveHistory(), remark);
    }
    if (workload.classifies()) {
      LogisticRegressionModel model =
          new LogisticRegression()
              .setRegParam(workload.lambda())
              .setElasticNetParam(workload.l1Ratio())
              .setMaxIter(iterations)
              .setTol(tolerance)
              .fit(data);
      return new Fit(
          model.coefficients(), model.intercept(), model.summary().objectiveHistory(), remark);
    }
    LinearRegressionModel model =
        new LinearRegression()
            .setRegParam(workload.lambda())
            .setElasticNetParam(workload.l1Ratio())
            .setMaxIter(iterations)
            .setTol(tolerance)
            .fit(data);
    return new Fit(
        model.coefficients(), model.intercept(), model.summary().objectiveHistory(), remark);
  }
}
