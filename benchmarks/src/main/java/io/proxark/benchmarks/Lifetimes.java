package io.proxark.benchmarks;

import io.proxark.control.Options;
import io.proxark.control.Progress;
import io.proxark.control.Status;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.fit.EngineChoice;
import io.proxark.internal.fit.FitJob;
import io.proxark.internal.fit.FitRequest;
import io.proxark.internal.fit.Packing;
import io.proxark.internal.fit.Selection;
import io.proxark.internal.io.table.Blocking;
import io.proxark.internal.io.table.FrameTable;
import io.proxark.internal.io.table.Roles;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Families;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.objective.Keeper;
import io.proxark.internal.route.Split;
import io.proxark.internal.terms.Schema;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.function.Predicate;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.regression.AFTSurvivalRegression;
import org.apache.spark.ml.regression.AFTSurvivalRegressionModel;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/** Survival times: Cox's model beside glmnet, and Weibull's beside MLlib. */
record Lifetimes(SparkSession spark, long seed, int repeats) {
  private static final double LAMBDA = 0.001;

  /** Its labels are linear with normal noise. */
  private static final Workload LINEAR =
      Workload.of(
          "lifetimes", new Form.Chained(0.9, 10, false), 1_000_000, 100, "squaredError", 0, 0);

  void run(Predicate<String> wanted) {
    Dataset<Row> data =
        LINEAR
            .generate(spark, seed, spark.sparkContext().defaultParallelism())
            .selectExpr(
                "exp(label / 4) * sqrt(-log(rand(" + seed + "))) life",
                "-3 * log(rand(" + (seed + 1) + ")) seen",
                "features")
            .select(
                functions.expr("least(life, seen) label"),
                functions.col("features"),
                functions.expr("double(life < seen) censor"))
            .cache();
    data.count();
    Markdown.header("Model", "Peer", "Proxark", "Ratio", "Objective, relative to the peer's");
    if (wanted.test("weibull")) {
      weibull(data);
    }
    if (wanted.test("cox")) {
      cox(data);
    }
    data.unpersist(true);
  }

  /** MLlib has no history here, so it runs with its defaults. */
  private void weibull(Dataset<Row> data) {
    var estimator = new io.proxark.ml.AFTSurvivalRegression();
    estimator.fit(data);
    var ours = Timed.of(repeats, () -> estimator.fit(data));
    Timed<AFTSurvivalRegressionModel> theirs =
        Timed.of(repeats, () -> new AFTSurvivalRegression().fit(data));
    Markdown.row(
        "Weibull",
        "MLlib " + Markdown.seconds(theirs.seconds()),
        describe(ours.seconds(), ours.result().status(), ours.result().certificate()),
        Markdown.times(theirs.seconds() / ours.seconds()),
        String.format(
            Locale.ROOT,
            "%+.0e",
            objective(ours.result(), data) / objective(theirs.result(), data) - 1));
  }

  private static double objective(AFTSurvivalRegressionModel model, Dataset<Row> data) {
    return data.javaRDD()
        .mapToDouble(
            row -> {
              double z =
                  Math.log(row.getDouble(0) / model.predict(row.<Vector>getAs(1))) / model.scale();
              return Math.exp(z) + row.getDouble(2) * (Math.log(model.scale()) - z);
            })
        .mean();
  }

  private void cox(Dataset<Row> data) {
    fitCox(data);
    Timed<Outcome<LinearModel>> ours = Timed.of(repeats, () -> fitCox(data));
    // The peer's file has one label: the time, negated if it was censored.
    Dataset<Row> signed = data.selectExpr("label * (2 * censor - 1)", "features");
    try (Peer peer = new Peer()) {
      Peer.Time glmnet =
          peer.run(
              "peers.R",
              "coxnet",
              peer.write(signed),
              LINEAR.rows(),
              LINEAR.columns(),
              LAMBDA,
              ours.result().last().objective());
      Markdown.row(
          "Cox, lasso",
          "glmnet " + glmnet,
          describe(ours.seconds(), ours.result().status(), ours.result().last()),
          glmnet.over(ours),
          "");
    }
  }

  private static Outcome<LinearModel> fitCox(Dataset<Row> data) {
    SparkPlatform platform = new SparkPlatform(data.sparkSession().sparkContext());
    Table table =
        new FrameTable(data, LINEAR.name(), platform, Blocking.on(platform, OptionalInt.empty()));
    Schema schema =
        Schema.ofVectors("features", "label", null, null, List.of())
            .withSides(new Schema.Sides("censor", null, null, List.of()));
    return new FitJob(
            settled ->
                Packing.of(
                    table,
                    schema,
                    Roles.Missing.ERROR,
                    Packing.Purpose.NUMBERS,
                    note -> {},
                    settled),
            schema,
            FitRequest.of(
                packed -> ModelSpec.elasticNet(Families.COX.with(0), 1),
                Selection.at(LAMBDA),
                new double[0],
                new FitRequest.Placement(EngineChoice.SPARK, Split.AUTO, OptionalInt.empty())))
        .run(new Loop(Options.defaults(), platform.meter(), false), Keeper.NONE, note -> {})
        .outcome();
  }

  private static String describe(double seconds, Status status, Progress last) {
    return Markdown.seconds(seconds) + ", " + status + ", " + last.rounds() + " rounds";
  }
}
