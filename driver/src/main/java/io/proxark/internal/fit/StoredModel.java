package io.proxark.internal.fit;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.check.Checks;
import io.proxark.internal.io.Json;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.table.Schema;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.linear.Features;
import io.proxark.internal.linear.LinearModel;
import io.proxark.internal.linear.LossChoice;
import io.proxark.internal.linear.LossKind;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A model with the encoding of its data, as model.json holds them. */
public record StoredModel(LinearModel model, Schema schema) {
  public static final String FILE = "model.json";
  public static final int FORMAT_VERSION = 1;

  public ObjectNode toJson() {
    ObjectNode root = Json.object().put("formatVersion", FORMAT_VERSION);
    root.put("loss", model.loss().kind().toString()).put("lossParameter", model.loss().parameter());
    root.set("classes", Json.of(model.classes()));
    root.put("label", schema.label()).put("offset", schema.offset()).put("vector", schema.vector());
    root.put("firstFeature", model.features().first()).put("features", model.features().count());
    ArrayNode columns = root.putArray("columns");
    for (Schema.Input input : schema.inputs()) {
      ObjectNode column = columns.addObject().put("name", input.name());
      column.set("fill", Json.of(input.fill()));
      column.set("levels", input.levels() == null ? null : Json.of(input.levels()));
    }
    ArrayNode outputs = root.putArray("outputs");
    for (int c = 0; c < model.outputs(); c++) {
      int[] support = Vectors.support(model.coefficients()[c]);
      ObjectNode output = outputs.addObject();
      output.set("intercept", Json.of(model.intercepts()[c]));
      Arrays.stream(support).forEach(output.putArray("indices")::add);
      output.set("values", Json.of(Vectors.select(model.coefficients()[c], support)));
    }
    return root;
  }

  /** Reads the model of a folder that {@code fit} or a Spark ML writer made. */
  public static StoredModel read(Storage storage, String folder) {
    Json root =
        Json.read(storage, storage.file(folder.endsWith(".json") ? folder : folder + "/" + FILE));
    root.get("formatVersion");
    root.checkVersion(FORMAT_VERSION);
    List<Schema.Input> inputs =
        root.get("columns").elements().stream()
            .map(
                column ->
                    new Schema.Input(
                        column.get("name").text(),
                        column.has("levels") ? column.get("levels").texts() : null,
                        column.has("fill") ? column.get("fill").number() : Double.NaN))
            .toList();
    Schema schema =
        new Schema(
            inputs,
            optional(root, "vector"),
            optional(root, "label"),
            null,
            optional(root, "offset"));
    int count = root.get("features").count();
    Features features =
        schema.vector() == null
            ? Features.named(schema.featureNames())
            : new Features(root.get("firstFeature").count(), count, null);
    LossChoice loss =
        root.locating(
            () ->
                new LossChoice(
                    LossKind.named(root.get("loss").text()), root.get("lossParameter").number()));
    List<String> classes = root.get("classes").texts();
    List<Json> outputs = root.get("outputs").elements();
    boolean multinomial = loss.kind() == LossKind.MULTINOMIAL;
    if (features.count() != count
        || features.first() > 1
        || outputs.size() != (multinomial ? classes.size() : 1)
        || (multinomial
            ? classes.size() < 2
            : classes.size() != (loss.kind().classifies() ? 2 : 0))) {
      throw root.error("its features, classes and outputs do not agree; the file is damaged");
    }
    Checks.fitsInMemory(root.file(), 4.0 * count * outputs.size());
    double[][] coefficients =
        outputs.stream().map(output -> coefficients(output, count)).toArray(double[][]::new);
    double[] intercepts =
        outputs.stream().mapToDouble(output -> output.get("intercept").number()).toArray();
    return new StoredModel(
        new LinearModel(loss, features, classes, coefficients, intercepts), schema);
  }

  private static @Nullable String optional(Json root, String key) {
    return root.has(key) ? root.get(key).text() : null;
  }

  private static double[] coefficients(Json output, int count) {
    int[] indices = output.get("indices").elements().stream().mapToInt(Json::count).toArray();
    double[] values = output.get("values").numbers();
    if (indices.length != values.length
        || Arrays.stream(indices).anyMatch(index -> index >= count)) {
      throw output.error(
          "its indices do not match its values and the number of features; the file is damaged");
    }
    return Vectors.with(new double[count], indices, values);
  }
}
