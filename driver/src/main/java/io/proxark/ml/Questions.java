package io.proxark.ml;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.text.Json;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Spark Connect calls only MLlib's own getters on a model, and {@code transform}. So Python asks
 * for all else by the name of a dataset's last column, {@code proxark:question} or {@code
 * proxark:question:key}, and gets a table, or one cell of JSON.
 */
final class Questions {
  private static final String PREFIX = "proxark:";

  private Questions() {}

  record Question(String name, String key) {}

  /** Empty if the dataset asks nothing. */
  static Optional<Question> asked(Dataset<?> data) {
    String[] columns = data.columns();
    if (columns.length == 0 || !columns[columns.length - 1].startsWith(PREFIX)) {
      return Optional.empty();
    }
    String[] words = columns[columns.length - 1].substring(PREFIX.length()).split(":", 2);
    return Optional.of(new Question(words[0], words[words.length - 1]));
  }

  static Dataset<Row> cell(Dataset<?> data, JsonNode answer) {
    return data.sparkSession()
        .createDataFrame(
            List.of(RowFactory.create(Json.compact(answer))),
            new StructType().add("answer", "string"));
  }

  /** Empty if the dataset asks nothing that the model knows. */
  static Optional<Dataset<Row>> answer(
      CertifiedModel model, @Nullable ModelCore core, Dataset<?> data) {
    Question question = asked(data).orElse(null);
    if (question == null) {
      return Optional.empty();
    } else if (core != null && question.name.equals("levels")) {
      return Optional.of(core.levels(question.key));
    }
    JsonNode answer =
        question.name.equals("certificate")
            ? model.hasCertificate() ? StoredCertificate.of(model).toJson() : Json.object()
            : core == null ? null : ofCore(core, question.name, question.key, data);
    return Optional.ofNullable(answer).map(json -> cell(data, json));
  }

  private static @Nullable JsonNode ofCore(
      ModelCore core, String question, String key, Dataset<?> data) {
    ProxSummary summary = core.summary();
    return switch (question) {
      case "coefficients" -> coefficients(core.model());
      case "levelRegParams" -> Json.of(core.levelRegParams());
      case "levelDeviations" -> Json.of(core.levelDeviations());
      case "countUnseen" -> Json.object().numberNode(core.countUnseen(data, key));
      case "summary" -> summary == null ? Json.object() : summary(summary);
      case "featureNames" -> Json.of(core.requireSummary().featureNames());
      case "report" ->
          Json.of(
              List.of(
                  core.requireSummary().report().html(), core.requireSummary().report().inline()));
      default -> null;
    };
  }

  /** As base 64 of little-endian doubles, since a model may have millions. */
  private static JsonNode coefficients(LinearModel model) {
    ObjectNode json = Json.object();
    json.set("classes", Json.of(model.classes()));
    json.set("intercepts", Json.of(model.intercepts()));
    ArrayNode rows = json.putArray("coefficients");
    for (double[] row : model.coefficients()) {
      ByteBuffer bytes =
          ByteBuffer.allocate(Double.BYTES * row.length).order(ByteOrder.LITTLE_ENDIAN);
      bytes.asDoubleBuffer().put(row);
      rows.add(java.util.Base64.getEncoder().encodeToString(bytes.array()));
    }
    return json;
  }

  private static JsonNode summary(ProxSummary summary) {
    ObjectNode json =
        new StoredCertificate(summary.status(), summary.certificate(), List.of()).toJson();
    json.put("method", summary.method())
        .put("engine", summary.engine())
        .put("regParam", summary.regParam());
    ArrayNode history = json.putArray("history");
    summary.history().forEach(row -> history.add(Json.of(Outcome.figures(row))));
    if (summary.hasValidation()) {
      ObjectNode validation = json.putObject("validation");
      validation.set("regParams", Json.of(summary.validationRegParams()));
      validation.set("losses", Json.of(summary.validationLosses()));
      validation.set("errors", Json.of(summary.validationErrors()));
      validation
          .put("best", summary.bestRegParam())
          .put("oneStandardError", summary.oneStandardErrorRegParam());
    }
    return json;
  }
}
