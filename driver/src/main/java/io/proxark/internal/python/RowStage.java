package io.proxark.internal.python;

import io.proxark.RowResult;
import io.proxark.control.Report;
import io.proxark.internal.text.Json;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * A {@link RowRequest} over Spark Connect, which calls only a library's stages. The tables come and
 * go as temporary views, so whatever is left ends with the client's session.
 */
public final class RowStage extends Transformer {
  private static final long serialVersionUID = 1L;
  private static final StructType ANSWER =
      new StructType().add("answer", "string").add("html", "string").add("inline", "string");

  /** It begins the name of each view. */
  private final String uid;

  public RowStage() {
    this("proxark_rows");
  }

  public RowStage(String uid) {
    this.uid = uid;
  }

  @Override
  public String uid() {
    return uid;
  }

  public Param<String> request() {
    return new Param<>(this, "request", "the problem, as JSON");
  }

  /** Spark may plan a query twice, and the second time finds the answer. */
  @Override
  public Dataset<Row> transform(Dataset<?> ignored) {
    SparkSession spark = ignored.sparkSession();
    String answer = uid + "_answer";
    if (!spark.catalog().tableExists(answer)) {
      String request = getOrDefault(request());
      int kinds = Json.parse(request, "the request").get("kinds").elements().size();
      RowResult result =
          RowRequest.solve(
              request,
              IntStream.range(0, kinds).mapToObj(k -> spark.table(uid + "_rows_" + k)).toList());
      for (int k = 0; k < kinds; k++) {
        result.solutions().get(k).createOrReplaceTempView(uid + "_solutions_" + k);
      }
      Report report = result.report();
      spark
          .createDataFrame(
              List.of(RowFactory.create(RowRequest.answer(result), report.html(), report.inline())),
              ANSWER)
          .createOrReplaceTempView(answer);
    }
    return spark.table(answer);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return ANSWER;
  }

  @Override
  public Transformer copy(ParamMap extra) {
    return defaultCopy(extra);
  }
}
