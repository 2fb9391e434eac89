package io.proxark.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.proxark.control.Status;
import io.proxark.internal.linalg.Vectors;
import io.proxark.testing.TestSpark;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.Matrices;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each of MLlib's estimators beside ours, on the same Params. */
class DropInTest {
  private static final int ROWS = 80;
  private static final Dataset<Row> DATA = frame(ROWS).cache();

  /** So few rows tell a sample's variance from a population's. The last feature is constant. */
  private static Dataset<Row> frame(int count) {
    Random random = new Random(5);
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      double[] x = {1 + 3 * random.nextGaussian(), random.nextGaussian() / 2, i % 3 == 0 ? 1 : 0};
      double eta = 0.3 * x[0] - x[1] + 0.5 * x[2];
      double amount = Math.exp(eta / 2 + random.nextGaussian() / 2);
      Vector features = new DenseVector(x);
      rows.add(
          RowFactory.create(
              i % 2 == 0 ? features : features.toSparse(),
              new DenseVector(new double[] {x[0], x[1], x[2], 2}),
              5 + 4 * eta + 2 * random.nextGaussian(),
              eta + 1.5 * random.nextGaussian() > 0 ? 1.0 : 0.0,
              Math.max(0, Math.min(2, Math.floor(1 + eta + random.nextGaussian()))),
              Math.floor(amount),
              amount,
              0.2 + 3 * random.nextDouble() * random.nextDouble(),
              random.nextGaussian() / 4,
              random.nextInt(4) > 0 ? 1.0 : 0.0));
    }
    StructType type =
        new StructType()
            .add("features", SQLDataTypes.VectorType())
            .add("padded", SQLDataTypes.VectorType());
    for (String name : List.of("label", "yes", "kind", "count", "amount", "w", "o", "censor")) {
      type = type.add(name, "double");
    }
    return TestSpark.get().createDataFrame(rows, type).coalesce(1);
  }

  /** From words such as {@code regParam=0.1}. */
  private static <E extends Params> E with(E estimator, String settings) {
    for (String word : settings.split(" ", -1)) {
      String[] pair = word.split("=", 2);
      Param<Object> param = estimator.getParam(pair[0]);
      boolean text = pair[1].matches("[a-z][a-z-]*") && !pair[1].matches("true|false");
      estimator.set(
          param,
          param.jsonDecode(
              text
                  ? '"' + pair[1] + '"'
                  : pair[1].matches("\\d+") && !pair[0].equals("maxIter")
                      ? pair[1] + ".0"
                      : pair[1]));
    }
    return estimator;
  }

  private static <M extends Model<M>> List<M> both(
      Estimator<M> ours, Estimator<M> theirs, String settings) {
    M model = with(ours, "tol=1e-10 " + settings).fit(DATA);
    assertThat(((CertifiedModel) model).status()).isEqualTo(Status.OPTIMAL);
    return List.of(model, with(theirs, "tol=1e-13 maxIter=100 " + settings).fit(DATA));
  }

  /** On a dataset that is not cached, the fit finds them. */
  @ParameterizedTest
  @CsvSource({
    "logistic, labelCol=yes weightCol=w, true",
    "logistic, labelCol=yes family=multinomial regParam=0.1, true",
    "logistic, labelCol=kind weightCol=w regParam=0.1, true",
    "logistic, labelCol=yes threshold=0.8, false",
    "svc, labelCol=yes regParam=0.3 weightCol=w, true",
    "svc, labelCol=yes regParam=0.3 threshold=0.7, false",
    "glm, family=gaussian weightCol=w offsetCol=o, true",
    "glm, family=binomial labelCol=yes weightCol=w, true",
    "glm, family=poisson labelCol=count regParam=0.2 offsetCol=o, true",
    "glm, family=gamma link=log labelCol=amount weightCol=w, true",
    "glm, family=tweedie variancePower=1.4 linkPower=0 labelCol=count, false"
  })
  void aSummaryNeedsNoSecondScan(String kind, String settings, boolean known) {
    org.apache.spark.util.LongAccumulator reads = TestSpark.get().sparkContext().longAccumulator();
    Dataset<Row> counted =
        DATA.filter(
            (org.apache.spark.api.java.function.FilterFunction<Row>)
                row -> {
                  reads.add(1);
                  return true;
                });
    Function<Dataset<Row>, Supplier<double[]>> fit =
        data -> {
          if (kind.equals("glm")) {
            var summary = with(new GeneralizedLinearRegression(), settings).fit(data).summary();
            return () -> new double[] {summary.deviance()};
          }
          org.apache.spark.ml.classification.ClassificationSummary summary =
              kind.equals("svc")
                  ? with(new LinearSVC(), settings).fit(data).summary()
                  : with(new LogisticRegression(), settings).fit(data).summary();
          return () ->
              new double[] {
                summary.accuracy(),
                summary
                        instanceof
                        org.apache.spark.ml.classification.BinaryClassificationSummary two
                    ? two.areaUnderROC()
                    : 0
              };
        };
    Supplier<double[]> figures = fit.apply(counted);
    reads.reset();
    assertThat(figures.get()).containsExactly(fit.apply(DATA).get(), within(1e-9));
    assertThat(reads.isZero()).isEqualTo(known);
  }

  private static <M> void same(List<M> pair, double error, Function<M, double[]> figures) {
    double[] expected = figures.apply(pair.get(1));
    assertThat(figures.apply(pair.get(0)))
        .containsExactly(expected, within(error * Math.max(1, Vectors.maxAbs(expected))));
  }

  private static double[] column(Model<?> model, String name) {
    return model.transform(DATA).select(name).collectAsList().stream()
        .flatMapToDouble(
            row ->
                row.get(0) instanceof Vector vector
                    ? Arrays.stream(vector.toArray())
                    : DoubleStream.of(row.getDouble(0)))
        .toArray();
  }

  @ParameterizedTest
  @CsvSource({
    "regParam=0, true",
    "regParam=0.5 weightCol=w, true",
    "regParam=0.5 standardization=false fitIntercept=false, true",
    "regParam=0.5 elasticNetParam=0.4 weightCol=w featuresCol=padded fitIntercept=false, false",
    "regParam=0.5 elasticNetParam=0.4 weightCol=w solver=l-bfgs, false",
    "regParam=0.5 elasticNetParam=0.4 standardization=false solver=l-bfgs, false"
  })
  void linearRegression(String settings, boolean hasErrors) {
    var pair =
        both(
            new LinearRegression(),
            new org.apache.spark.ml.regression.LinearRegression(),
            settings);
    same(
        pair,
        1e-5,
        model -> Vectors.concat(model.coefficients().toArray(), new double[] {model.intercept()}));
    same(pair, 1e-5, model -> column(model, "prediction"));
    var summaries = pair.stream().map(model -> model.summary()).toList();
    same(
        summaries,
        1e-5,
        of ->
            new double[] {
              of.r2(),
              of.r2adj(),
              of.meanAbsoluteError(),
              of.rootMeanSquaredError(),
              (double) of.degreesOfFreedom()
            });
    if (hasErrors) {
      same(summaries, 1e-6, of -> of.coefficientStandardErrors());
      same(summaries, 1e-6, of -> of.pValues());
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "family=gaussian regParam=0.3 weightCol=w offsetCol=o",
        "family=binomial labelCol=yes",
        "family=binomial labelCol=yes regParam=0.5 weightCol=w fitIntercept=false",
        "family=poisson labelCol=count regParam=0.2 offsetCol=o",
        "family=gamma link=log labelCol=amount regParam=0.2 weightCol=w",
        "family=tweedie variancePower=1.4 linkPower=0 labelCol=count regParam=0.2"
      })
  void generalizedLinearRegression(String settings) {
    var pair =
        both(
            new GeneralizedLinearRegression(),
            new org.apache.spark.ml.regression.GeneralizedLinearRegression(),
            settings);
    same(
        pair,
        1e-5,
        model -> Vectors.concat(model.coefficients().toArray(), new double[] {model.intercept()}));
    same(pair, 1e-5, model -> column(model, "prediction"));
    var summaries = pair.stream().map(model -> model.summary()).toList();
    same(
        summaries,
        1e-5,
        of ->
            new double[] {
              of.deviance(),
              of.nullDeviance(),
              of.dispersion(),
              settings.contains("tweedie") ? 0 : of.aic()
            });
    same(summaries, 1e-5, of -> of.coefficientStandardErrors());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "labelCol=yes",
        "labelCol=yes regParam=0.1 elasticNetParam=0.5 weightCol=w threshold=0.4",
        "labelCol=yes regParam=0.1 standardization=false fitIntercept=false featuresCol=padded",
        "labelCol=yes regParam=0.1 family=multinomial",
        "labelCol=kind weightCol=w",
        "labelCol=kind regParam=0.05 elasticNetParam=0.5"
      })
  void logisticRegression(String settings) {
    var pair =
        both(
            new LogisticRegression(),
            new org.apache.spark.ml.classification.LogisticRegression(),
            settings);
    same(
        pair,
        2e-5,
        model ->
            Vectors.concat(model.coefficientMatrix().toArray(), model.interceptVector().toArray()));
    same(pair, 2e-5, model -> column(model, "probability"));
    same(pair, 0, model -> column(model, "prediction"));
    var summaries = pair.stream().map(model -> model.summary()).toList();
    same(
        summaries,
        1e-8,
        of ->
            new double[] {
              of.accuracy(),
              of.weightedFMeasure(),
              of.objectiveHistory()[of.objectiveHistory().length - 1]
            });
    if (settings.contains("yes")) {
      same(summaries, 1e-12, of -> new double[] {of.asBinary().areaUnderROC()});
    }
  }

  @Test
  void boundsOnCoefficientsHold() {
    var upper = Matrices.dense(1, 3, new double[] {0.1, 5, Double.POSITIVE_INFINITY});
    var pair =
        both(
            new LogisticRegression().setUpperBoundsOnCoefficients(upper),
            new org.apache.spark.ml.classification.LogisticRegression()
                .setUpperBoundsOnCoefficients(upper),
            "labelCol=yes regParam=0.01");
    assertThat(pair.get(0).coefficients().apply(0)).isEqualTo(0.1);
    same(pair, 1e-4, model -> model.coefficients().toArray());
  }

  /**
   * MLlib's method does not converge on a kink. So one formula must give both objectives, and ours
   * is lower.
   */
  @ParameterizedTest
  @ValueSource(strings = {"weightCol=w", "standardization=false fitIntercept=false"})
  void linearSvc(String settings) {
    LinearSVCModel ours = with(new LinearSVC(), "labelCol=yes regParam=0.3 " + settings).fit(DATA);
    var theirs =
        with(
                new org.apache.spark.ml.classification.LinearSVC(),
                "labelCol=yes regParam=0.3 maxIter=12 " + settings)
            .fit(DATA);
    var pair = List.of(ours, theirs);
    for (var model : pair) {
      double[] history = model.summary().objectiveHistory();
      assertThat(history[history.length - 1]).isCloseTo(svcObjective(model), within(1e-12));
    }
    assertThat(ours.status()).isEqualTo(Status.OPTIMAL);
    assertThat(svcObjective(theirs) - svcObjective(ours)).isBetween(-ours.getTol(), 2e-3);
    same(pair, 0.15, model -> model.coefficients().toArray());
    same(pair, 0.15, model -> column(model, "rawPrediction"));
    same(
        pair,
        0.03,
        model -> new double[] {model.summary().accuracy(), model.summary().areaUnderROC()});
  }

  private static double svcObjective(org.apache.spark.ml.classification.LinearSVCModel model) {
    Column weight = model.isSet(model.weightCol()) ? DATA.col("w") : functions.lit(1.0);
    Vector deviations =
        DATA.select(org.apache.spark.ml.stat.Summarizer.std(DATA.col("features"), weight))
            .head()
            .getAs(0);
    double[] scaled =
        Vectors.of(
            3,
            j ->
                model.coefficients().apply(j)
                    * (model.getStandardization() ? deviations.apply(j) : 1));
    double loss = 0;
    double total = 0;
    for (Row row : DATA.select(DATA.col("features"), DATA.col("yes"), weight).collectAsList()) {
      double margin = (2 * row.getDouble(1) - 1) * model.predictRaw(row.<Vector>getAs(0)).apply(1);
      loss += row.getDouble(2) * Math.max(0, 1 - margin);
      total += row.getDouble(2);
    }
    return loss / total + model.getRegParam() * Vectors.dot(scaled, scaled) / 2;
  }

  @ParameterizedTest
  @ValueSource(strings = {"fitIntercept=true", "fitIntercept=false featuresCol=padded"})
  void survivalRegression(String settings) {
    var pair =
        both(
            new AFTSurvivalRegression(),
            new org.apache.spark.ml.regression.AFTSurvivalRegression(),
            "labelCol=amount quantilesCol=q " + settings);
    same(
        pair,
        1e-5,
        model ->
            Vectors.concat(
                model.coefficients().toArray(), new double[] {model.intercept(), model.scale()}));
    same(pair, 1e-5, model -> column(model, "q"));
  }

  @Test
  void theAreaUnderTheCurveIsExactWithWeights() {
    Dataset<Row> many = frame(3000);
    LogisticRegressionModel model =
        new LogisticRegression().setLabelCol("yes").setWeightCol("w").fit(many);
    double[][] scored =
        model.transform(many).select("probability", "yes", "w").collectAsList().stream()
            .map(
                row ->
                    new double[] {
                      row.<Vector>getAs(0).apply(1), row.getDouble(1), row.getDouble(2)
                    })
            .toArray(double[][]::new);
    double ordered = 0;
    double pairs = 0;
    for (double[] a : scored) {
      for (double[] b : scored) {
        double weight = a[1] > b[1] ? a[2] * b[2] : 0;
        pairs += weight;
        ordered += a[0] > b[0] ? weight : 0;
      }
    }
    assertThat(model.binarySummary().areaUnderROC()).isCloseTo(ordered / pairs, within(1e-11));
    assertThat(model.evaluate(many).asBinary().areaUnderROC())
        .isCloseTo(ordered / pairs, within(1e-11));
  }

  @Test
  void aSavedModelKeepsItsCertificateAndOpensInMllib(@TempDir Path folder) throws IOException {
    LogisticRegression estimator = new LogisticRegression().setLabelCol("kind").setRegParam(0.1);
    LogisticRegressionModel model = estimator.fit(DATA);
    model.save(folder + "/model");
    LogisticRegressionModel loaded = LogisticRegressionModel.load(folder + "/model");
    assertThat(loaded.certificate()).isEqualTo(model.certificate());
    assertThat(loaded.getRegParam()).isEqualTo(0.1);
    same(List.of(loaded, model), 0, each -> column(each, "probability"));
    assertThat(
            org.apache.spark.ml.classification.LogisticRegressionModel.load(folder + "/model/mllib")
                .coefficientMatrix())
        .isEqualTo(model.coefficientMatrix());
    LogisticRegressionModel ofMllib = LogisticRegressionModel.load(folder + "/model/mllib");
    assertThat(ofMllib.hasCertificate()).isFalse();
    assertThatThrownBy(ofMllib::status).hasMessageContaining("without a certificate");
    new org.apache.spark.ml.classification.LogisticRegression()
        .setRegParam(0.25)
        .save(folder + "/estimator");
    assertThat(LogisticRegression.load(folder + "/estimator").getRegParam()).isEqualTo(0.25);
    assertThatThrownBy(() -> LinearSVC.load(folder + "/estimator"))
        .hasMessageContaining("not a LinearSVC");
  }

  @Test
  void theFirstFormatOpens() {
    LinearRegressionModel model =
        LinearRegressionModel.load("driver/src/test/resources/formats/drop-in-1");
    assertThat(model.status()).isEqualTo(Status.OPTIMAL);
    assertThat(model.certificate().gap()).isLessThan(1e-9);
    same(
        List.of(model, new LinearRegression().setRegParam(0.5).fit(DATA)),
        1e-8,
        each -> column(each, "prediction"));
  }

  @Test
  void aLimitThatIsSetEndsTheFitUncertified() {
    assertThat(new LogisticRegression().setLabelCol("yes").setMaxIter(1).fit(DATA).status())
        .isEqualTo(Status.ITERATION_LIMIT);
  }

  @Test
  void timesThatTheFeaturesFixExactlyGetNoScale() {
    Dataset<Row> exact =
        DATA.withColumn(
            "features",
            functions
                .udf(
                    (UDF1<Double, Vector>) t -> new DenseVector(new double[] {Math.log(t)}),
                    SQLDataTypes.VectorType())
                .apply(DATA.col("amount")));
    AFTSurvivalRegressionModel model =
        new AFTSurvivalRegression().setLabelCol("amount").setMaxIter(12).fit(exact);
    assertThat(model.status()).isNotEqualTo(Status.OPTIMAL);
  }

  @Test
  void whatIsLeftOutIsRefusedWithARemedy() {
    Map<Estimator<?>, String> cases =
        Map.of(
            new LinearRegression().setLoss("huber"), "Give ProxRegressor the huber loss",
            with(new GeneralizedLinearRegression(), "family=gamma labelCol=amount"),
                "no inverse link for the gamma family. Set link to log",
            with(new GeneralizedLinearRegression(), "family=tweedie variancePower=1.5"),
                "Set linkPower to 0",
            with(new GeneralizedLinearRegression(), "family=binomial labelCol=w"),
                "two weighted rows",
            new LogisticRegression()
                    .setLabelCol("yes")
                    .setLowerBoundsOnIntercepts(new DenseVector(new double[1])),
                "Leave the intercepts free",
            new LinearSVC().setLabelCol("kind"), "labels 0 and 1",
            new AFTSurvivalRegression().setLabelCol("count"), "must be above 0",
            new AFTSurvivalRegression().setLabelCol("amount").setCensorCol("kind"),
                "a censor must be 1");
    cases.forEach(
        (estimator, remedy) ->
            assertThatThrownBy(() -> estimator.fit(DATA)).hasMessageContaining(remedy));
  }
}
