package io.proxark.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.control.Status;
import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.TestSpark;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.classification.LinearSVC;
import org.apache.spark.ml.classification.LinearSVCModel;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.classification.LogisticRegressionModel;
import org.apache.spark.ml.classification.OneVsRest;
import org.apache.spark.ml.evaluation.BinaryClassificationEvaluator;
import org.apache.spark.ml.evaluation.MulticlassClassificationEvaluator;
import org.apache.spark.ml.evaluation.RegressionEvaluator;
import org.apache.spark.ml.feature.StringIndexer;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.regression.GeneralizedLinearRegression;
import org.apache.spark.ml.regression.GeneralizedLinearRegressionModel;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.ml.regression.LinearRegressionModel;
import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.CrossValidatorModel;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.ml.tuning.TrainValidationSplit;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EstimatorsTest {
  private static Dataset<Row> diabetes;
  private static Dataset<Row> binary;
  private static Dataset<Row> wine;

  private static Dataset<Row> csv(String file) {
    return TestSpark.get()
        .read()
        .option("header", true)
        .option("inferSchema", true)
        .csv("datasets/" + file);
  }

  private static VectorAssembler allBut(Dataset<Row> table, String label) {
    return new VectorAssembler()
        .setInputCols(
            Arrays.stream(table.columns())
                .filter(name -> !name.equals(label))
                .toArray(String[]::new))
        .setOutputCol("features");
  }

  @BeforeAll
  static void read() {
    diabetes =
        allBut(csv("diabetes.csv"), "target")
            .transform(csv("diabetes.csv"))
            .withColumnRenamed("target", "label")
            .cache();
    binary = diabetes.withColumn("label", functions.col("label").gt(140).cast("int"));
    Dataset<Row> table = allBut(csv("wine.csv"), "cultivar").transform(csv("wine.csv"));
    wine =
        new StringIndexer()
            .setInputCol("cultivar")
            .setOutputCol("label")
            .fit(table)
            .transform(table)
            .cache();
    assertThat(diabetes.count() + wine.count()).isEqualTo(620);
  }

  private static double[] column(Dataset<Row> data, String name) {
    return data.select(name).collectAsList().stream()
        .flatMapToDouble(
            row ->
                row.get(0) instanceof Vector vector
                    ? Arrays.stream(vector.toArray())
                    : DoubleStream.of(row.getDouble(0)))
        .toArray();
  }

  @Test
  void leastSquaresOnALargeNarrowTableTakesOneRound() {
    Column[] cells =
        IntStream.range(0, 30)
            .mapToObj(
                j ->
                    functions
                        .greatest(functions.randn(100L * j), functions.lit(j < 10 ? -9 : 0))
                        .as("x" + j))
            .toArray(Column[]::new);
    Dataset<Row> table =
        TestSpark.get()
            .range(0, 110_000, 1, 3)
            .select(cells)
            .withColumn("label", functions.expr("5 + 2 * x0 - x7 + randn(9999)"));
    // With a third of its cells at 0, some rows are stored as sparse vectors and some as dense.
    Dataset<Row> data = allBut(table, "label").transform(table);
    ProxRegressionModel model = new ProxRegressor().setRegParam(0).fit(data);
    assertThat(model.summary().status()).isEqualTo(Status.OPTIMAL);
    assertThat(model.summary().rounds()).isOne();
    assertThat(
            new double[] {
              model.intercept(), model.coefficients().apply(0), model.coefficients().apply(7)
            })
        .containsExactly(new double[] {5, 2, -1}, within(0.04));
  }

  /** MLlib scales the response by its deviation, which divides the ridge part by that. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 0.4, 1})
  void theElasticNetIsMllibsAfterConversion(double ratio) {
    LinearRegressionModel theirs =
        new LinearRegression()
            .setRegParam(2)
            .setElasticNetParam(ratio)
            .setWeightCol("age")
            .setTol(1e-14)
            .setMaxIter(2000)
            .fit(diabetes);
    Row moments =
        diabetes
            .selectExpr("sum(age * label) / sum(age)", "sum(age * label * label) / sum(age)")
            .first();
    double deviation = Math.sqrt(moments.getDouble(1) - Math.pow(moments.getDouble(0), 2));
    double lambda = 2 * (ratio + (1 - ratio) / deviation);
    ProxRegressionModel ours =
        new ProxRegressor()
            .setRegParam(lambda)
            .setElasticNetParam(2 * ratio / lambda)
            .setWeightCol("age")
            .fit(diabetes);
    assertThat(ours.coefficients().toArray())
        .containsExactly(theirs.coefficients().toArray(), within(1e-3));
    assertThat(ours.intercept()).isCloseTo(theirs.intercept(), within(1e-2));
  }

  /** MLlib's classifiers standardize with the divisor n − 1. */
  private static ProxClassifier converted(double lambda, double ratio, long rows) {
    double widening = rows / (rows - 1.0);
    double sparse = lambda * ratio * Math.sqrt(widening);
    double total = sparse + lambda * (1 - ratio) * widening;
    return new ProxClassifier().setRegParam(total).setElasticNetParam(sparse / total).setTol(1e-10);
  }

  @Test
  void logisticRegressionIsMllibs() {
    LogisticRegressionModel theirs =
        new LogisticRegression()
            .setRegParam(0.02)
            .setElasticNetParam(0.5)
            .setTol(1e-12)
            .setThreshold(0.3)
            .fit(binary);
    ProxClassificationModel ours =
        converted(0.02, 0.5, 442).setThreshold(0.3).setEngine("spark").fit(binary);
    assertThat(ours.coefficients().toArray())
        .containsExactly(theirs.coefficients().toArray(), within(1e-5));
    for (String output : List.of("rawPrediction", "probability", "prediction")) {
      assertThat(column(ours.transform(binary), output))
          .containsExactly(column(theirs.transform(binary), output), within(1e-4));
    }
  }

  @Test
  void boundsAreMllibs() {
    LogisticRegressionModel theirs =
        new LogisticRegression()
            .setLowerBoundsOnCoefficients(Matrices.zeros(1, 10))
            .setTol(1e-12)
            .fit(binary);
    ProxClassificationModel ours =
        new ProxClassifier().setLowerBoundsOnCoefficients(Matrices.zeros(1, 10)).fit(binary);
    assertThat(ours.coefficients().toArray())
        .containsExactly(theirs.coefficients().toArray(), within(1e-3));
  }

  @Test
  void moreThanTwoClassesTurnMultinomialAsInMllib() {
    LogisticRegressionModel theirs =
        new LogisticRegression().setRegParam(0.05).setTol(1e-12).fit(wine);
    ProxClassificationModel ours = converted(0.05, 0, 178).fit(wine);
    assertThat(ours.coefficientMatrix().toArray())
        .containsExactly(theirs.coefficientMatrix().toArray(), within(1e-4));
    assertThat(column(ours.transform(wine), "probability"))
        .containsExactly(column(theirs.transform(wine), "probability"), within(1e-4));
    assertThatThrownBy(ours::coefficients).hasMessageContaining("coefficientMatrix");
    ProxClassificationModel gapped = converted(0.05, 0, 178).fit(wine.where("label != 1"));
    assertThat(
            Arrays.stream(column(gapped.transform(wine), "prediction"))
                .distinct()
                .sorted()
                .toArray())
        .containsExactly(0, 2);
  }

  @Test
  void theSupportVectorMachineIsAtLeastAsGoodAsMllibs() {
    LinearSVCModel theirs =
        new LinearSVC().setRegParam(0.05).setTol(1e-12).setMaxIter(150).fit(binary);
    ProxClassificationModel ours =
        converted(0.05, 0, 442).setLoss("hinge").setTol(1e-8).fit(binary);
    double[] history = theirs.summary().objectiveHistory();
    assertThat(ours.summary().objective())
        .isBetween(
            history[history.length - 1] * (1 - 1e-4), history[history.length - 1] * (1 + 1e-8));
    assertThat(ours.transform(binary).columns())
        .contains("rawPrediction", "prediction")
        .doesNotContain("probability");
    Dataset<Row> predicted =
        new OneVsRest()
            .setClassifier(new ProxClassifier().setLoss("squaredHinge").setRegParam(0.01))
            .fit(wine)
            .transform(wine);
    assertThat(new MulticlassClassificationEvaluator().evaluate(predicted)).isGreaterThan(0.98);
  }

  @Test
  void poissonRegressionWithAnOffsetIsMllibs() {
    Dataset<Row> data =
        diabetes
            .withColumn("exposure.log", functions.log("s6"))
            .withColumn("offset", functions.log("s6"));
    GeneralizedLinearRegressionModel theirs =
        new GeneralizedLinearRegression().setFamily("poisson").setOffsetCol("offset").fit(data);
    ProxRegressionModel ours =
        new ProxRegressor().setLoss("poisson").setOffsetCol("exposure.log").setTol(1e-10).fit(data);
    assertThat(column(ours.transform(data), "prediction"))
        .containsExactly(column(theirs.transform(data), "prediction"), within(1e-4));
  }

  @Test
  void constraintsGroupsAndFactorsAreParams() {
    double[] byColumns = new double[30];
    Map.of(12, 1.0, 15, 1.0, 18, 1.0, 7, 1.0, 10, -3.0, 11, 1.0)
        .forEach((at, value) -> byColumns[at] = value);
    ProxRegressor constrained =
        new ProxRegressor()
            .setRegParam(0.5)
            .setElasticNetParam(1)
            .setConstraintMatrix(Matrices.dense(3, 10, byColumns))
            .setConstraintLower(new double[] {0, Double.NEGATIVE_INFINITY, 0.5})
            .setConstraintUpper(new double[] {0, 0, 1.25});
    assertThat(constrained.fit(diabetes).summary().objective())
        .isCloseTo(1530.3354012413965, withinPercentage(1e-4));
    assertThat(constrained.setUpperBound(0).fit(diabetes).summary().status())
        .isEqualTo(Status.INFEASIBLE);
    ProxRegressionModel grouped =
        new ProxRegressor()
            .setRegParam(1000)
            .setElasticNetParam(1)
            .setGroups(new int[] {0, 0, 1, 1, 2, 2, 2, 2, 2, 2})
            .setPenaltyFactors(Vectors.of(10, j -> j < 2 ? 0 : 1))
            .fit(diabetes);
    assertThat(Vectors.support(grouped.coefficients().toArray())).containsExactly(0, 1);
  }

  @Test
  void aFitLeavesTheCacheAsItWas() {
    Set<Integer> before = TestSpark.cachedRdds();
    ProxSummary summary =
        new ProxRegressor()
            .setRegParam(1)
            .setElasticNetParam(1)
            .setEngine("spark")
            .setMethod("gr-ppa")
            .setNumBlocks(3)
            .fit(diabetes)
            .summary();
    assertThat(summary.status()).isEqualTo(Status.OPTIMAL);
    assertThat(summary.objectiveHistory())
        .hasSize(summary.iterations())
        .endsWith(new double[] {1533.7687169625892}, within(1e-3));
    assertThat(summary.rounds()).isGreaterThan(summary.iterations());
    assertThatThrownBy(
            () ->
                new ProxClassifier()
                    .setEngine("spark")
                    .fit(diabetes.withColumn("label", functions.lit(0.5))))
        .hasMessageContaining("StringIndexer");
    assertThatThrownBy(
            () -> new ProxRegressor().fit(diabetes.withColumn("label", functions.lit(Double.NaN))))
        .hasMessageContaining("missing");
    assertThat(TestSpark.cachedRdds()).isEqualTo(before);
    assertThat(diabetes.storageLevel().useMemory()).isTrue();
  }

  @Test
  void aPathAndItsValidationComeFromOneCall() {
    ProxRegressor lasso =
        new ProxRegressor().setElasticNetParam(1).setPathLength(10).setNumFolds(4);
    List<ProxRegressionModel> path = lasso.fitPath(diabetes.repartition(9).where("age > 0"));
    assertThat(path).hasSize(10);
    assertThat(path.get(0).coefficients().numNonzeros()).isZero();
    assertThat(path.get(9).getRegParam())
        .isCloseTo(1e-4 * path.get(0).getRegParam(), withinPercentage(1e-6));
    ProxSummary chosen = lasso.fit(diabetes).summary();
    assertThat(chosen.regParam())
        .isEqualTo(chosen.bestRegParam())
        .isIn(Arrays.stream(chosen.validationRegParams()).boxed().toList());
  }

  @Test
  void pipelinesTuneSaveAndLoad(@TempDir Path scratch) throws IOException {
    ProxClassifier classifier =
        new ProxClassifier().setElasticNetParam(1).setLabelCol("target").setEngine("spark");
    Dataset<Row> table = csv("wdbc.csv");
    Pipeline pipeline =
        new Pipeline().setStages(new PipelineStage[] {allBut(table, "target"), classifier});
    ParamMap[] grid =
        new ParamGridBuilder().addGrid(classifier.regParam(), new double[] {10, 0.01}).build();
    CrossValidator validator =
        new CrossValidator()
            .setEstimator(pipeline)
            .setEstimatorParamMaps(grid)
            .setEvaluator(new BinaryClassificationEvaluator().setLabelCol("target"))
            .setNumFolds(2)
            .setParallelism(2);
    validator.save(scratch.resolve("validator").toString());
    CrossValidatorModel tuned =
        CrossValidator.load(scratch.resolve("validator").toString()).fit(table);
    assertThat(tuned.avgMetrics()).containsExactly(new double[] {0.5, 0.99}, within(0.01));
    tuned.save(scratch.resolve("tuned").toString());
    CrossValidatorModel loaded = CrossValidatorModel.load(scratch.resolve("tuned").toString());
    assertThat(column(loaded.transform(table), "probability"))
        .isEqualTo(column(tuned.transform(table), "probability"));
    ProxClassificationModel best =
        (ProxClassificationModel) ((PipelineModel) loaded.bestModel()).stages()[1];
    assertThat(best.getRegParam()).isEqualTo(0.01);
    assertThat(best.hasSummary()).isFalse();
  }

  @Test
  void aRegressorCopiesAndTunes() {
    ProxRegressor regressor = new ProxRegressor().setLoss("huber").setEpsilon(30);
    assertThat(regressor.copy(ParamMap.empty()).explainParams())
        .isEqualTo(regressor.explainParams())
        .contains("regParam", "squaredError");
    ParamMap[] grid =
        new ParamGridBuilder().addGrid(regressor.regParam(), new double[] {1000, 0.05}).build();
    ProxRegressionModel best =
        (ProxRegressionModel)
            new TrainValidationSplit()
                .setEstimator(regressor)
                .setEstimatorParamMaps(grid)
                .setEvaluator(new RegressionEvaluator())
                .setSeed(1)
                .fit(diabetes)
                .bestModel();
    assertThat(best.copy(ParamMap.empty()).summary().objective())
        .isCloseTo(955.1121303795916, withinPercentage(1e-4));
  }

  /** Each was saved under one major version of Spark, and this test runs under both. */
  @ParameterizedTest
  @ValueSource(strings = {"pipeline-1-spark-3", "pipeline-1-spark-4"})
  void aSavedPipelineOfFormatOneLoads(String folder) {
    PipelineModel pipeline = PipelineModel.load("driver/src/test/resources/formats/" + folder);
    ProxRegressor regressor = new ProxRegressor().setRegParam(1).setElasticNetParam(1);
    Dataset<Row> data = binary.select("features", "label");
    assertThat(column(pipeline.transform(data), "value"))
        .containsExactly(
            column(regressor.fit(diabetes).transform(data), "prediction"), within(1e-4));
    assertThat(column(pipeline.transform(data), "probability"))
        .containsExactly(
            column(new ProxClassifier().setRegParam(0.1).fit(data).transform(data), "probability"),
            within(1e-4));
  }

  @Test
  void aModelWithInfiniteBoundsLoads(@TempDir Path folder) throws IOException {
    double[] lower = DoubleStream.generate(() -> Double.NEGATIVE_INFINITY).limit(10).toArray();
    lower[1] = 0;
    double[] upper = Arrays.stream(lower).map(Math::abs).toArray();
    String path = folder.resolve("bounded").toString();
    new ProxRegressor()
        .setLowerBoundsOnCoefficients(Matrices.dense(1, 10, lower))
        .setUpperBoundsOnCoefficients(Matrices.dense(1, 10, upper).toSparse())
        .fit(diabetes)
        .write()
        .save(path);
    ProxRegressionModel loaded = ProxRegressionModel.load(path);
    assertThat(loaded.getLowerBoundsOnCoefficients().toArray()).containsExactly(lower);
    assertThat(loaded.getUpperBoundsOnCoefficients().toArray()).containsExactly(upper);
    assertThat(loaded.coefficients().apply(1)).isZero();
  }
}
