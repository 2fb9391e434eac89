package example;

import io.proxark.ml.ProxRegressionModel;
import io.proxark.ml.ProxRegressor;
import org.apache.spark.ml.feature.RFormula;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Fits a lasso to the column {@code target} of a CSV file. */
public final class FirstFit {
  private FirstFit() {}

  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().getOrCreate();
    Dataset<Row> table =
        spark.read().option("header", true).option("inferSchema", true).csv(args[0]);
    Dataset<Row> training = new RFormula().setFormula("target ~ .").fit(table).transform(table);

    ProxRegressionModel model =
        new ProxRegressor().setRegParam(1).setElasticNetParam(1).setEngine("spark").fit(training);
    System.out.println(model.summary());
    spark.stop();
  }
}
