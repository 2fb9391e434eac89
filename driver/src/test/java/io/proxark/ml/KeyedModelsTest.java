package io.proxark.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.proxark.control.Status;
import io.proxark.testing.References;
import io.proxark.testing.Run;
import io.proxark.testing.TestSpark;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyedModelsTest {
  private static final String RATINGS = "datasets/examples/ratings.csv";

  @TempDir Path scratch;

  private static Dataset<Row> ratings() {
    Dataset<Row> table =
        TestSpark.get()
            .read()
            .option("header", true)
            .option("inferSchema", true)
            .csv(RATINGS)
            .withColumn("label", functions.expr("cast(liked = 'yes' as double)"))
            // Beyond 2⁵³, where doubles would merge neighbouring keys.
            .withColumn("item", functions.expr("item + 1000000000000000000"))
            .withColumn("row", functions.monotonically_increasing_id());
    table =
        new VectorAssembler()
            .setInputCols(new String[] {"markup", "advertised"})
            .setOutputCol("features")
            .transform(table);
    return new VectorAssembler()
        .setInputCols(new String[] {"markup"})
        .setOutputCol("slopes")
        .transform(table)
        .repartition(3);
  }

  private static ProxClassifier classifier() {
    return new ProxClassifier().setByCols("user", "item").setBySlopeCols("slopes", "");
  }

  private static double[] probabilities(Transformer model, Dataset<Row> data) {
    return model.transform(data).orderBy("row").select("probability").collectAsList().stream()
        .mapToDouble(row -> row.<Vector>getAs(0).apply(1))
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "spark"})
  void theEstimatorFitsWhatTheCommandDoesAndSurvivesSaving(String engine) throws IOException {
    Run fit = Run.of(scratch, "fit --by user:markup --by item --data " + RATINGS).optimal();
    double[] expected =
        Run.of(scratch, "predict --model {} --data " + RATINGS, fit.folder())
            .column("predictions.csv", 2);
    ProxClassificationModel model = classifier().setEngine(engine).fit(ratings());

    assertThat(model.summary().status()).isEqualTo(Status.OPTIMAL);
    assertThat(model.levelDeviations())
        .containsExactly(References.flat(fit.result().get("byDeviation")), within(1e-3));
    assertThat(model.levels("user").columns()).containsExactly("user", "intercept", "markup");
    assertThat(model.levels("item").where("item > 1000000000000000099").count()).isEqualTo(60);
    assertThat(model.transform(ratings()).columns()).hasSize(ratings().columns().length + 3);
    assertThat(probabilities(model, ratings())).containsExactly(expected, within(1e-3));

    String folder = scratch.resolve("saved").toString();
    model.save(folder);
    ProxClassificationModel loaded = ProxClassificationModel.load(folder);
    loaded.write().overwrite().save(folder);
    assertThat(probabilities(ProxClassificationModel.load(folder), ratings()))
        .containsExactly(probabilities(model, ratings()));
    assertThat(loaded.levelRegParams()).containsExactly(model.levelRegParams());
  }

  @Test
  void lostLevelsAreMadeAgainAndUnseenOnesGetTheSharedModel() {
    ProxRegressionModel model =
        new ProxRegressor()
            .setByCols("user")
            .setByRegParams(1e-3)
            .setEngine("spark")
            .fit(ratings());
    List<Row> levels = model.levels("user").collectAsList();
    TestSpark.platform().context().getPersistentRDDs().values().stream()
        .filter(rdd -> "Proxark levels".equals(rdd.name()))
        .forEach(rdd -> rdd.unpersist(true));
    Dataset<Row> strangers =
        ratings().limit(4).withColumn("user", functions.expr("if(row % 2 = 0, 'nobody', null)"));

    assertThat(model.levels("user").collectAsList()).isEqualTo(levels);
    assertThat(model.countUnseen(strangers, "user")).isEqualTo(4);
    assertThat(model.countUnseen(ratings(), "user")).isZero();
    assertThat(model.transform(strangers).collectAsList())
        .hasSize(4)
        .allSatisfy(
            row ->
                assertThat(row.<Double>getAs("prediction"))
                    .isCloseTo(
                        model.intercept() + model.coefficients().dot(row.getAs("features")),
                        within(1e-12)));
  }

  @Test
  void eachClassHasItsOwnLevels() {
    Dataset<Row> data = ratings().withColumn("label", functions.expr("label * (1 + item % 2)"));
    ProxClassificationModel model =
        new ProxClassifier().setByCols("item").setByRegParams(1e-4).fit(data);

    assertThat(model.levels("item").columns())
        .containsExactly("item", "intercept_0", "intercept_1", "intercept_2");
    assertThat(model.transform(data).where("prediction = 2 - item % 2").count()).isZero();
    assertThat(model.transform(data).where("prediction = 2").count()).isPositive();
  }

  @Test
  void mistakesAreNamed() {
    assertThatThrownBy(() -> classifier().setBySlopeCols("slopes").fit(ratings()))
        .hasMessageContaining("bySlopeCols has 1 entries");
    assertThatThrownBy(() -> classifier().setByRegParams(1, 2).fit(ratings()))
        .hasMessageContaining("2 strengths, but 3 terms");
    assertThatThrownBy(() -> classifier().setByCols("user", "markup").fit(ratings()))
        .hasMessageContaining("is fractional");

    assertThatThrownBy(
            () ->
                classifier()
                    .fit(ratings().withColumn("user", functions.expr("nullif(user, 'u3')"))))
        .hasMessageContaining("column 'user': the cell is missing");
    assertThatThrownBy(() -> new ProxClassifier().fit(ratings()).levels("user"))
        .hasMessageContaining("has no keys");
  }
}
