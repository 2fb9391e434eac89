package io.proxark.internal.stored;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.internal.syntax.Computed;
import io.proxark.internal.terms.Key;
import io.proxark.internal.terms.Schema;
import io.proxark.internal.terms.Term;
import io.proxark.internal.terms.Terms;
import io.proxark.internal.text.Habits;
import io.proxark.internal.text.Json;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * The format of model.json. Version 1 has no keys, no hashing, no means and no habits. Version 2
 * has no formula, no link, no status, no weight and no mean effects.
 */
public final class ModelJson {
  public static final String FILE = "model.json";
  public static final int FORMAT_VERSION = 3;

  private ModelJson() {}

  public static ObjectNode of(StoredModel model) {
    Schema schema = model.schema();
    ObjectNode root =
        Json.object()
            .put("formatVersion", FORMAT_VERSION)
            .put("formula", schema.source().formula())
            .put("loss", model.loss())
            .put("lossParameter", model.parameter())
            .put("link", Names.of(model.link()))
            .put("status", model.status())
            .put("label", schema.label())
            .put("weight", schema.weight())
            .put("offset", schema.offset())
            .put("vector", schema.vector())
            .put("firstFeature", model.first())
            .put("features", model.features());
    root.set("classes", Json.of(model.classes()));
    root.set("entries", Json.of(schema.entries()));
    root.putArray("computed")
        .addAll(schema.source().computed().stream().map(Computed::toJson).toList());
    root.putArray("columns").addAll(schema.terms().stream().map(Term::toJson).toList());
    Habits habits = schema.habits();
    root.putObject("read")
        .put("decimal", habits.decimal())
        .put("separator", habits.separator())
        .put("encoding", habits.encoding())
        .set("missing", Json.of(habits.missingWords()));
    ArrayNode by = root.putArray("by");
    IntStream.range(0, model.keys().size())
        .forEach(k -> by.add(of(schema.keys().get(k), model.keys().get(k))));
    ArrayNode outputs = root.putArray("outputs");
    for (int c = 0; c < model.intercepts().length; c++) {
      double[] own = model.coefficients()[c];
      int[] support = IntStream.range(0, own.length).filter(f -> own[f] != 0).toArray();
      ObjectNode output = outputs.addObject();
      output.set("intercept", Json.of(model.intercepts()[c]));
      Arrays.stream(support).forEach(output.putArray("indices")::add);
      output.set("values", Json.of(Arrays.stream(support).mapToDouble(f -> own[f]).toArray()));
    }
    return root;
  }

  private static ObjectNode of(Key key, KeyTerms found) {
    ObjectNode entry =
        Json.object()
            .put("key", key.name())
            .put("role", Names.of(key.role()))
            .put("numeric", key.numeric())
            .put("slopeVector", key.slopeVector())
            .put("levels", found.levels())
            .put("uncertain", found.uncertain());
    entry.set("terms", Json.of(found.terms()));
    entry.putArray("columns").addAll(key.terms().stream().map(Term::toJson).toList());
    key.groups().forEach(entry.putArray("groups")::add);
    entry.set("strengths", Json.of(found.strengths()));
    entry.set("deviations", Json.of(found.deviations()));
    entry.set("dispersion", Json.of(found.dispersion()));
    return entry.set("correlations", Json.of(found.correlations()));
  }

  public static StoredModel read(Json root) {
    root.get("formatVersion");
    root.checkVersion(FORMAT_VERSION);
    String loss = root.get("loss").text();
    Link link =
        root.locating(
            () ->
                root.has("link")
                    ? Names.choose("link", root.get("link").text(), Link.values())
                    : Link.ofLoss(loss));
    List<Term> terms = root.get("columns").elements().stream().map(Terms::read).toList();
    Checks.fitsInMemory(root.file(), 16 * terms.stream().mapToDouble(Term::width).sum());
    List<Json> by = root.elements("by");
    Schema schema =
        new Schema(
            terms,
            root.optionalText("vector"),
            root.has("entries") ? root.get("entries").texts() : List.of(),
            root.optionalText("label"),
            root.optionalText("weight"),
            root.optionalText("offset"),
            by.stream().map(entry -> key(entry, terms, link)).toList(),
            Schema.Sides.NONE,
            root.has("read") ? habits(root.get("read")) : Habits.NONE,
            new Schema.Source(
                root.optionalText("formula"),
                root.elements("computed").stream().map(Computed::read).toList(),
                Map.of(),
                true,
                false));
    int count = root.get("features").count();
    List<Json> outputs = root.get("outputs").elements();
    Checks.fitsInMemory(root.file(), 4.0 * count * outputs.size());
    StoredModel model =
        new StoredModel(
            loss,
            root.get("lossParameter").number(),
            link,
            root.get("classes").texts(),
            schema.vector() == null ? 0 : root.get("firstFeature").count(),
            outputs.stream().map(output -> coefficients(output, count)).toArray(double[][]::new),
            outputs.stream().mapToDouble(output -> output.get("intercept").number()).toArray(),
            schema,
            by.stream().map(ModelJson::terms).toList(),
            root.optionalText("status"));
    if (!agrees(model)) {
      throw root.error("its features, classes and outputs do not agree; the file is damaged");
    }
    return model;
  }

  private static boolean agrees(StoredModel model) {
    int outputs = model.intercepts().length;
    List<Term> terms = model.schema().terms();
    return (model.link() == Link.SOFTMAX ? outputs >= 2 : outputs == 1)
        && model.classes().size() == (model.link().classifies() ? Math.max(2, outputs) : 0)
        && model.first() <= 1
        && (model.schema().vector() == null
            ? Terms.starts(terms)[terms.size()] == model.features()
            : terms.isEmpty())
        && terms.stream()
            .allMatch(
                term -> term.meanEffects().length == 0 || term.meanEffects().length == outputs)
        && model.schema().keys().stream()
            .allMatch(
                key ->
                    key.slopeVector() != null
                        || Terms.names(key.terms()).containsAll(key.slopes()));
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

  /** In version 2 the slopes are shared features, and the keys of a Cox model are its strata. */
  private static Key key(Json entry, List<Term> shared, Link link) {
    List<String> terms = terms(entry).terms();
    String role =
        Objects.requireNonNullElse(
            entry.optionalText("role"), link == Link.HAZARD ? "stratum" : "random");
    Key key =
        new Key(
            entry.get("key").text(),
            entry.get("numeric").node().asBoolean(),
            List.copyOf(terms.subList(1, terms.size())),
            entry.optionalText("slopeVector"),
            entry.elements("columns").stream().map(Terms::read).toList(),
            entry.elements("groups").stream().map(group -> (int) group.number()).toList(),
            entry.locating(() -> Names.choose("role", role, Key.Role.values())));
    return entry.has("columns") ? key : key.among(shared);
  }

  private static KeyTerms terms(Json entry) {
    List<String> terms = entry.get("terms").texts();
    double[] strengths = figures(entry.elements("strengths"), Double.POSITIVE_INFINITY);
    double[] deviations = figures(entry.elements("deviations"), Double.NaN);
    if (terms.isEmpty() || strengths.length != terms.size() || deviations.length != terms.size()) {
      throw entry.error("its terms and their strengths do not agree; the file is damaged");
    }
    return new KeyTerms(
        entry.get("key").text(),
        terms,
        (long) entry.get("levels").number(),
        strengths,
        deviations,
        figures(entry.elements("correlations"), Double.NaN),
        entry.optionalNumber("dispersion"),
        entry.flag("uncertain"));
  }

  private static double[] figures(List<Json> list, double ofNull) {
    return list.stream()
        .mapToDouble(figure -> figure.node().isNull() ? ofNull : figure.number())
        .toArray();
  }

  private static double[] coefficients(Json output, int count) {
    int[] indices = output.get("indices").elements().stream().mapToInt(Json::count).toArray();
    double[] values = output.get("values").numbers();
    if (indices.length != values.length
        || Arrays.stream(indices).anyMatch(index -> index >= count)) {
      throw output.error(
          "its indices do not match its values and the number of features; the file is damaged");
    }
    double[] all = new double[count];
    IntStream.range(0, indices.length).forEach(k -> all[indices[k]] = values[k]);
    return all;
  }
}
