package io.proxark.internal.python;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.Each;
import io.proxark.RowProblem;
import io.proxark.RowResult;
import io.proxark.control.Options;
import io.proxark.internal.text.Json;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** A problem with a block for each row, as Python's {@code _each} describes it in JSON. */
public final class RowRequest {
  private RowRequest() {}

  /** With a table for each kind of block. */
  public static RowResult solve(String text, List<Dataset<Row>> tables) {
    Json request = Json.parse(text, "the request");
    List<Json> models = request.get("kinds").elements();
    List<Each> kinds =
        IntStream.range(0, tables.size())
            .mapToObj(k -> each(models.get(k), tables.get(k)))
            .toList();
    RowProblem problem =
        request.has("agrees")
            ? RowProblem.agreeing(request.get("agrees").count(), kinds)
            : RowProblem.between(vector(request.get("lower")), vector(request.get("upper")), kinds);
    problem = request.get("maximizes").node().asBoolean() ? problem.negated() : problem;
    problem = request.has("start") ? problem.startingAt(vector(request.get("start"))) : problem;
    if (request.has("checkpoint")) {
      problem =
          problem.withCheckpoints(
              request.get("checkpoint").text(),
              Bridge.duration(request.get("checkpoint_interval")));
    }
    return problem.solve(Bridge.options(Options.defaults(), request.get("options").text()));
  }

  private static Each each(Json model, Dataset<Row> rows) {
    Each each =
        Each.of(rows, Template.of(model.get("parameters").texts(), bytes(model.get("template"))));
    for (Json output : model.get("outputs").elements()) {
      each =
          each.withColumn(
              output.get("name").text(),
              (int[]) Wire.read(bytes(output.get("variables"))),
              (int[]) Wire.read(bytes(output.get("shape"))));
    }
    return model.has("at") ? each.at(model.get("at").text()) : each;
  }

  private static byte[] bytes(Json encoded) {
    return Base64.getDecoder().decode(encoded.text());
  }

  private static double[] vector(Json encoded) {
    return (double[]) Wire.read(bytes(encoded));
  }

  /** All but the solutions and the report, as JSON. It takes this thread's warnings. */
  public static String answer(RowResult result) {
    Base64.Encoder base64 = Base64.getEncoder();
    ObjectNode answer =
        Json.object()
            .put("status", result.status().toString())
            .put("method", result.method())
            .put("last", base64.encodeToString(Bridge.ofProgress(List.of(result.certificate()))))
            .put("history", base64.encodeToString(Bridge.ofProgress(result.history())))
            .put("multiplier", base64.encodeToString(Bridge.ofVector(result.multiplier())))
            .put("shared", base64.encodeToString(Bridge.ofVector(result.shared())));
    answer.set("warnings", Json.of(Bridge.warnings()));
    return Json.compact(answer);
  }
}
