package io.proxark.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.proxark.control.Status;
import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.TestSpark;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.classification.OneVsRest;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What users do with estimators and models beside a plain fit. */
class EverydayStagesTest {
  @TempDir Path scratch;

  private static Dataset<Row> rows(int count, String key, String label) {
    return new VectorAssembler()
        .setInputCols(new String[] {"age", "dose"})
        .setOutputCol("features")
        .transform(
            TestSpark.get()
                .sql(
                    "select id, sin(id) age, cos(3 * id) dose, "
                        + key
                        + " g, double("
                        + label
                        + ") label from range(0, "
                        + count
                        + ", 1, 2)"));
  }

  private static double[] predictions(Transformer model, Dataset<Row> data) {
    return model.transform(data).orderBy("id").select("prediction").collectAsList().stream()
        .mapToDouble(row -> row.getDouble(0))
        .toArray();
  }

  private static ProxRegressor keyed() {
    return new ProxRegressor().setByCols("g").setByRegParams(1e-3);
  }

  private static void loseCachedLevels() {
    TestSpark.platform().context().getPersistentRDDs().values().stream()
        .filter(rdd -> "Proxark levels".equals(rdd.name()))
        .forEach(rdd -> rdd.unpersist(true));
  }

  @Test
  void aLoadedModelOutlivesItsFolderAndItsCache() throws IOException {
    Dataset<Row> data = rows(60, "id % 6", "id % 6 + sin(id)");
    String folder = scratch.resolve("model").toString();
    keyed().fit(data).save(folder);
    ProxRegressionModel loaded = ProxRegressionModel.load(folder);
    double[] before = predictions(loaded, data);

    keyed().fit(rows(60, "id % 6", "-3 * (id % 6)")).write().overwrite().save(folder);
    loseCachedLevels();
    assertThat(predictions(loaded, data)).containsExactly(before);

    loseCachedLevels();
    loaded.write().overwrite().save(folder);
    assertThat(predictions(ProxRegressionModel.load(folder), data)).containsExactly(before);
  }

  @Test
  void aReleasedPipelineLoadsAndIsSavedOverItself() throws IOException {
    Path samples = Path.of("driver/src/test/resources/formats/release-2");
    String folder = scratch.resolve("pipeline").toString();
    org.apache.commons.io.FileUtils.copyDirectory(
        samples.resolve("pipeline").toFile(), Path.of(folder).toFile());
    Dataset<Row> data =
        new VectorAssembler()
            .setInputCols(new String[] {"x"})
            .setOutputCol("features")
            .transform(
                TestSpark.get()
                    .read()
                    .option("header", true)
                    .option("inferSchema", true)
                    .csv(samples.resolve("rows.csv").toString()));
    PipelineModel loaded = PipelineModel.load(folder);
    loseCachedLevels();
    loaded.write().overwrite().save(folder);

    Row least =
        PipelineModel.load(folder)
            .transform(data)
            .orderBy("x")
            .select("keyed", "probability", "mean")
            .first();
    assertThat(
            new double[] {least.getDouble(0), least.<Vector>getAs(1).apply(1), least.getDouble(2)})
        .containsExactly(
            new double[] {5.544349540317079, 0.7146880504008928, 12.390993668221219},
            within(1e-12));
  }

  @Test
  void aVectorAloneIsRefusedByAModelWithKeys() {
    Dataset<Row> data = rows(60, "id % 6", "id % 4 = 0");
    Vector features = new DenseVector(new double[2]);

    assertThatThrownBy(
            () ->
                new ProxClassifier()
                    .setByCols("g")
                    .setByRegParams(1)
                    .fit(data)
                    .predictProbability(features))
        .hasMessageContaining("transform");
    assertThatThrownBy(() -> keyed().fit(data).predict(features)).hasMessageContaining("transform");
  }

  @Test
  void aKeyMayBeLongerThanALong() {
    Dataset<Row> data =
        rows(
            60,
            "cast('99999999999999999990' as decimal(20,0)) + cast(id % 3 as decimal(1,0))",
            "id % 3");
    ProxRegressionModel model = keyed().fit(data);

    assertThat(model.levels("g").orderBy("g").collectAsList())
        .map(row -> row.getDecimal(0).toString())
        .containsExactly("99999999999999999990", "99999999999999999991", "99999999999999999992");
    assertThat(model.countUnseen(data, "g")).isZero();
  }

  @Test
  void messagesNameFeaturesAndParamsAndNoOptions() {
    assertThat(new ProxClassifier().fit(rows(40, "0", "sin(id) > 0")).warnings())
        .first()
        .asString()
        .contains("'age'", "Use a regParam above 0");
    assertThat(new LogisticRegression().fit(rows(40, "0", "sin(id) > 0")).warnings())
        .anyMatch(text -> text.contains("'age'"))
        .anyMatch(text -> text.contains("unbounded"));
    assertThat(
            new ProxRegressor()
                .setNumFolds(3)
                .setPathLength(4)
                .setElasticNetParam(1)
                .fit(rows(40, "0", "sin(id)"))
                .warnings())
        .singleElement()
        .asString()
        .contains("the best regParam is the smallest")
        .doesNotContain("--");
    for (String label : List.of("nullif(id, 3)", "if(id = 3, 'Infinity', '1')")) {
      assertThatThrownBy(() -> new ProxRegressor().fit(rows(9, "0", label)))
          .hasMessageContaining("column 'label'")
          .message()
          .doesNotContain("--");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"2 * (id % 2)", "1 + id % 3"})
  void classesMayHaveNoRows(String label) {
    Dataset<Row> data = rows(90, "0", label).cache();
    int classes = label.startsWith("2") ? 3 : 4;
    var theirs =
        new org.apache.spark.ml.classification.LogisticRegression().setRegParam(0.01).setTol(1e-10);
    LogisticRegression ours = new LogisticRegression().setRegParam(0.01).setTol(1e-10);

    // MLlib's own OneVsRest would always predict the class that has no rows, so it gets them
    // renumbered.
    Dataset<Row> renumbered =
        data.withColumn("label", functions.expr(classes == 3 ? "label / 2" : "label - 1"));
    assertThat(predictions(new OneVsRest().setClassifier(ours).fit(data), data))
        .containsExactly(
            Vectors.map(
                predictions(new OneVsRest().setClassifier(theirs).fit(renumbered), data),
                k -> classes == 3 ? 2 * k : k + 1));
    assertThat(
            predictions(
                new OneVsRest().setClassifier(new LinearSVC().setRegParam(0.1)).fit(data), data))
        .doesNotContain(classes == 3 ? 1 : 0);

    Matrix floor = Matrices.dense(classes, 2, Vectors.of(2 * classes, k -> 0.01 * k));
    double[] bounded =
        ours.copy(ParamMap.empty())
            .setLowerBoundsOnCoefficients(floor)
            .fit(data)
            .coefficientMatrix()
            .toArray();

    assertThat(Arrays.stream(Vectors.minus(bounded, floor.toArray())))
        .allMatch(above -> above >= -1e-12);

    LogisticRegressionModel bare = ours.setFitIntercept(false).fit(data);
    assertThat(bare.interceptVector().toArray()).containsOnly(0);
    assertThat(bare.coefficientMatrix().toArray())
        .containsExactly(
            theirs.setFitIntercept(false).fit(data).coefficientMatrix().toArray(), within(1e-4));
    data.unpersist();
  }

  @Test
  void noIterationGivesTheStart() {
    LogisticRegressionModel model =
        new LogisticRegression().setMaxIter(0).fit(rows(40, "0", "id % 4 = 0"));

    assertThat(model.coefficients().toArray()).containsOnly(0);
    assertThat(model.intercept()).isCloseTo(Math.log(1.0 / 3), within(1e-12));
    assertThat(model.status()).isEqualTo(Status.ITERATION_LIMIT);
    assertThat(model.summary().totalIterations()).isZero();
  }

  @Test
  void timesThatAreFittedExactlyHaveNoScale() {
    Dataset<Row> exact =
        rows(30, "0", "exp(1 + 2 * sin(id))").withColumn("censor", functions.lit(1.0));
    AFTSurvivalRegressionModel many = new AFTSurvivalRegression().fit(exact);
    AFTSurvivalRegressionModel one =
        new AFTSurvivalRegression()
            .fit(exact.where("id < 2").withColumn("censor", functions.expr("double(id)")));

    assertThat(List.of(many.status(), one.status())).containsOnly(Status.UNBOUNDED);
    assertThat(many.coefficients().toArray()).containsExactly(new double[] {2, 0}, within(1e-6));
    assertThat(one.scale()).isEqualTo(1);
  }

  @Test
  void cancellingTheJobGroupEndsAFitOnTheDriver() throws InterruptedException {
    JavaSparkContext context = TestSpark.platform().context();
    Dataset<Row> data = rows(2000, "0", "sin(7 * id) > 0");
    CompletableFuture<?> fit =
        CompletableFuture.runAsync(
            () -> {
              context.setJobGroup("endless", "a fit that cannot meet its tolerance");
              new ProxClassifier()
                  .setTol(0)
                  .setMaxIter(Integer.MAX_VALUE)
                  .setMethod("parallel-ppa")
                  .setRegParam(0.1)
                  .fit(data);
            },
            work -> {
              Thread thread = new Thread(work);
              thread.setDaemon(true);
              thread.start();
            });
    // It has moved once the two jobs that read and collect its rows are over.
    for (int wait = 0;
        wait < 400 && context.statusTracker().getJobIdsForGroup("endless").length < 4;
        wait++) {
      Thread.sleep(50);
    }
    context.cancelJobGroup("endless");

    assertThatThrownBy(() -> fit.get(60, TimeUnit.SECONDS))
        .hasRootCauseInstanceOf(CancellationException.class);
  }
}
