package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.control.Status;
import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.internal.data.Factor;
import io.proxark.internal.io.InputFile;
import io.proxark.internal.io.Json;
import io.proxark.internal.io.OutputFolder;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.table.Habits;
import io.proxark.internal.io.table.Schema;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Families;
import io.proxark.internal.loss.Family;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.round.Program;
import io.proxark.spi.InvalidInputException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A model with the encoding of its data, as model.json holds them.
 *
 * @param keys of a Cox model: its strata, whose intercepts centre them
 * @param status of its fit; null if it is not known
 */
public record StoredModel(
    LinearModel model, Schema schema, List<KeyTerms> keys, @Nullable Status status) {
  public static final String FILE = "model.json";
  public static final int FORMAT_VERSION = 3;

  public ObjectNode toJson() {
    ObjectNode root = Json.object().put("formatVersion", FORMAT_VERSION);
    root.put("loss", Families.nameOf(model.loss())).put("lossParameter", model.loss().parameter());
    root.put("status", status == null ? null : status.toString()).put("weight", schema.weight());
    root.set("classes", Json.of(model.classes()));
    root.put("label", schema.label()).put("offset", schema.offset()).put("vector", schema.vector());
    root.put("firstFeature", model.features().first()).put("features", model.features().count());
    ArrayNode columns = root.putArray("columns");
    for (Schema.Input input : schema.inputs()) {
      ObjectNode column = columns.addObject().put("name", input.name());
      column.set("fill", Json.of(input.fill()));
      column.put("buckets", input.buckets()).set("mean", Json.of(input.mean()));
      column.set("meanEffects", Json.of(input.meanEffects()));
      column.set("levels", input.levels() == null ? null : Json.of(input.levels()));
    }
    Habits habits = schema.habits();
    root.putObject("read")
        .put("decimal", habits.decimal())
        .put("separator", habits.separator())
        .put("encoding", habits.encoding())
        .set("missing", Json.of(habits.missingWords()));
    ArrayNode by = root.putArray("by");
    for (int k = 0; k < keys.size(); k++) {
      KeyTerms key = keys.get(k);
      ObjectNode entry =
          by.addObject().put("key", key.name()).put("numeric", schema.keys().get(k).numeric());
      entry.put("slopeVector", schema.keys().get(k).slopeVector()).put("levels", key.levels());
      entry.set("terms", Json.of(key.terms()));
      entry.set("strengths", Json.of(key.strengths()));
      entry.set("deviations", Json.of(key.deviations()));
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

  /**
   * The same predictions for rows with known levels, with each text column's mean effect moved into
   * the intercept. A row that has no level then gets that.
   */
  public LinearModel centred() {
    double[][] coefficients =
        Arrays.stream(model.coefficients()).map(double[]::clone).toArray(double[][]::new);
    double[] intercepts = model.intercepts().clone();
    Iterator<Factor> factors = schema.factors().iterator();
    for (Schema.Input input : schema.inputs().stream().filter(Schema.Input::isText).toList()) {
      Factor factor = factors.next();
      for (int c = 0; c < input.meanEffects().length; c++) {
        intercepts[c] += input.meanEffects()[c];
        for (int f = factor.from(); f < factor.to(); f++) {
          coefficients[c][f] -= input.meanEffects()[c];
        }
      }
    }
    return new LinearModel(
        model.loss(), model.features(), model.classes(), coefficients, intercepts);
  }

  /** Refuses levels that were read after this model, if another has taken its place since. */
  public void checkUnchanged(Storage storage, String folder) {
    require(
        keys.isEmpty() || read(storage, folder).toJson().equals(toJson()),
        "the model in {} was replaced while it was read. Try again",
        folder);
  }

  /** The model.json of a folder that {@code fit} or a Spark ML writer made, or that file itself. */
  private static InputFile file(Storage storage, String folder) {
    return storage.file(folder.endsWith(".json") ? folder : folder + "/" + FILE);
  }

  /** By key, the files of the levels of this model, which was read from that folder. */
  public List<LevelFiles> levels(Storage storage, String folder) {
    return keys.stream()
        .map(
            key ->
                LevelFiles.of(
                    storage, Storage.beside(file(storage, folder), LevelFiles.FOLDER), key, model))
        .toList();
  }

  /**
   * Version 1 has no keys, no hashing, no means and no habits. Version 2 has no status, no weight
   * and no mean effects.
   */
  public static StoredModel read(Storage storage, String folder) {
    storage.checkFinished(file(storage, folder));
    Json root = Json.read(storage, file(storage, folder));
    root.get("formatVersion");
    root.checkVersion(FORMAT_VERSION);
    List<Schema.Input> inputs =
        root.get("columns").elements().stream()
            .map(
                column ->
                    new Schema.Input(
                        column.get("name").text(),
                        column.has("levels") ? column.get("levels").texts() : null,
                        column.has("buckets") ? column.get("buckets").count() : 0,
                        column.has("fill") ? column.get("fill").number() : Double.NaN,
                        column.has("mean") ? column.get("mean").number() : Double.NaN,
                        column.has("meanEffects")
                            ? column.get("meanEffects").numbers()
                            : Program.NOTHING))
            .toList();
    Checks.fitsInMemory(root.file(), 16 * inputs.stream().mapToDouble(Schema.Input::buckets).sum());
    List<Json> by = root.has("by") ? root.get("by").elements() : List.of();
    Schema schema =
        new Schema(
            inputs,
            optional(root, "vector"),
            List.of(),
            optional(root, "label"),
            optional(root, "weight"),
            optional(root, "offset"),
            by.stream().map(StoredModel::key).toList(),
            Schema.Sides.NONE,
            root.has("read") ? habits(root.get("read")) : Habits.NONE);
    int count = root.get("features").count();
    Features features =
        schema.vector() == null
            ? Features.named(schema.featureNames(), schema.factors())
            : new Features(root.get("firstFeature").count(), count, null);
    Family loss =
        root.locating(
            () -> Families.named(root.get("loss").text()).with(root.get("lossParameter").number()));
    List<String> classes = root.get("classes").texts();
    List<Json> outputs = root.get("outputs").elements();

    if (features.count() != count
        || schema.keys().stream()
            .anyMatch(
                key ->
                    key.slopeVector() == null && !schema.featureNames().containsAll(key.slopes()))
        || inputs.stream()
            .anyMatch(
                input ->
                    input.meanEffects().length > 0 && input.meanEffects().length != outputs.size())
        || features.first() > 1
        || outputs.size() != loss.outputs(classes.size())
        || classes.size() != (loss.classifies() ? Math.max(2, outputs.size()) : 0)
        || outputs.size() < loss.outputs(2)) {
      throw root.error("its features, classes and outputs do not agree; the file is damaged");
    }
    Checks.fitsInMemory(root.file(), 4.0 * count * outputs.size());
    double[][] coefficients =
        outputs.stream().map(output -> coefficients(output, count)).toArray(double[][]::new);
    double[] intercepts =
        outputs.stream().mapToDouble(output -> output.get("intercept").number()).toArray();
    return new StoredModel(
        new LinearModel(loss, features, classes, coefficients, intercepts),
        schema,
        by.stream().map(StoredModel::terms).toList(),
        root.has("status") ? status(root) : statusBeside(storage, folder));
  }

  private static Status status(Json root) {
    return root.locating(() -> Names.choose("status", root.get("status").text(), Status.values()));
  }

  private static @Nullable Status statusBeside(Storage storage, String folder) {
    try {
      return status(
          Json.read(
              storage, storage.file(Storage.beside(file(storage, folder), OutputFolder.RESULT))));
    } catch (InvalidInputException none) {
      return null;
    }
  }

  private static Habits habits(Json read) {
    Habits habits =
        new Habits(
            read.get("decimal").text(),
            read.get("separator").text(),
            read.get("encoding").text(),
            read.get("missing").texts());
    if (!habits.decimal().isEmpty()
        && !(habits.decimal().matches("[.,]") && habits.separator().length() == 1)) {
      throw read.error(
          "its decimal mark and its separator are not single signs; the file is damaged");
    }
    return habits;
  }

  private static Schema.Key key(Json entry) {
    List<String> terms = terms(entry).terms();
    return new Schema.Key(
        entry.get("key").text(),
        entry.get("numeric").node().asBoolean(),
        List.copyOf(terms.subList(1, terms.size())),
        optional(entry, "slopeVector"));
  }

  private static KeyTerms terms(Json entry) {
    List<String> terms = entry.get("terms").texts();
    double[] strengths = figures(entry.get("strengths"), Double.POSITIVE_INFINITY);
    double[] deviations = figures(entry.get("deviations"), Double.NaN);
    if (terms.isEmpty() || strengths.length != terms.size() || deviations.length != terms.size()) {
      throw entry.error("its terms and their strengths do not agree; the file is damaged");
    }
    return new KeyTerms(
        entry.get("key").text(), terms, (long) entry.get("levels").number(), strengths, deviations);
  }

  private static double[] figures(Json list, double ofNull) {
    return list.elements().stream()
        .mapToDouble(figure -> figure.node().isNull() ? ofNull : figure.number())
        .toArray();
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
