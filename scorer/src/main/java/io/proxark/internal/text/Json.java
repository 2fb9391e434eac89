package io.proxark.internal.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.spi.InvalidInputException;
import java.io.IOException;
import java.io.Serializable;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A value in a JSON file that knows its place there, so that every complaint can name it. */
public record Json(JsonNode node, String file, String path) implements Serializable {
  /** Made when first needed: it is slow to start. */
  private static final class Mapper {
    static final ObjectMapper INSTANCE =
        new ObjectMapper()
            .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
  }

  public static Json parse(String text, String file) {
    try {
      return new Json(Mapper.INSTANCE.readTree(text), file, "");
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      String place = at == null ? "" : ", line " + at.getLineNr() + ", column " + at.getColumnNr();
      throw Checks.invalid(
          "{}{}: this is not valid JSON: {}",
          file,
          place,
          e.getOriginalMessage()
              .replaceAll(
                  "(?s)( \\((start marker|for \\w+ starting) at|: enable `| \\(not recognized as"
                      + " one).*",
                  ""));
    }
  }

  public static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  /** JSON has no NaN or infinity, so they become null. */
  public static JsonNode of(double value) {
    return Double.isFinite(value)
        ? JsonNodeFactory.instance.numberNode(value)
        : JsonNodeFactory.instance.nullNode();
  }

  public static ArrayNode of(double[] values) {
    ArrayNode array = JsonNodeFactory.instance.arrayNode(values.length);
    Arrays.stream(values).forEach(value -> array.add(of(value)));
    return array;
  }

  public static ArrayNode of(List<String> texts) {
    ArrayNode array = JsonNodeFactory.instance.arrayNode(texts.size());
    texts.forEach(array::add);
    return array;
  }

  /** Of text, a number, a truth value, or a list of those. */
  public static JsonNode ofAny(Object value) {
    return Mapper.INSTANCE.valueToTree(value);
  }

  /** An object as Java's values. */
  public Map<String, @Nullable Object> toMap() {
    expect(node.isObject(), "an object");
    return Mapper.INSTANCE.convertValue(
        node, new TypeReference<LinkedHashMap<String, @Nullable Object>>() {});
  }

  public static void write(JsonNode node, Writer out) throws IOException {
    copy(node, new JsonFactory().createGenerator(out).useDefaultPrettyPrinter());
    out.write('\n');
  }

  /** On one line. */
  public static String compact(JsonNode node) {
    StringWriter text = new StringWriter();
    try {
      copy(node, new JsonFactory().createGenerator(text));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** Token by token, which needs no mapper. */
  private static void copy(JsonNode node, JsonGenerator out) throws IOException {
    try (JsonParser tokens = node.traverse()) {
      tokens.nextToken();
      out.copyCurrentStructure(tokens);
    }
    out.flush();
  }

  public InvalidInputException error(String message, @Nullable Object... values) {
    return new InvalidInputException(
        file
            + (path.isEmpty() ? "" : ", " + path)
            + ": "
            + Checks.invalid(message, values).getMessage());
  }

  /** Builds something from this value; a complaint that does not say where gets this place. */
  public <T> T locating(Supplier<T> maker) {
    try {
      return maker.get();
    } catch (InvalidInputException e) {
      throw String.valueOf(e.getMessage()).startsWith(file + ",") ? e : error("{}", e.getMessage());
    }
  }

  private void expect(boolean holds, String what) {
    if (!holds) {
      throw error(
          "expected {}, but found {}",
          what,
          node.isMissingNode() ? "nothing" : Names.quote(node.toString()));
    }
  }

  /** Refuses a stored format that is newer than this release. */
  public void checkVersion(int newest) {
    if (has("formatVersion") && get("formatVersion").count() > newest) {
      throw error(
          "its formatVersion is {}, and this release reads up to {}. Upgrade Proxark",
          get("formatVersion").count(),
          newest);
    }
  }

  /** Refuses an object with any other key. */
  public Json allowing(List<String> keys) {
    expect(node.isObject(), "an object");
    node.fieldNames()
        .forEachRemaining(
            key -> {
              if (!keys.contains(key)) {
                throw error(
                    "unknown key {}; the keys here are {}",
                    Names.quote(key),
                    String.join(", ", keys));
              }
            });
    return this;
  }

  public boolean has(String key) {
    return node.hasNonNull(key);
  }

  public Json get(String key) {
    expect(node.isObject(), "an object");
    if (!has(key)) {
      throw error("the key '{}' is missing", key);
    }
    return new Json(node.get(key), file, path.isEmpty() ? key : path + "." + key);
  }

  public List<Json> elements() {
    expect(node.isArray(), "a list");
    return IntStream.range(0, node.size())
        .mapToObj(k -> new Json(node.get(k), file, path + "[" + k + "]"))
        .toList();
  }

  /** Null if the key is absent. */
  public @Nullable String optionalText(String key) {
    return has(key) ? get(key).text() : null;
  }

  /** NaN if the key is absent, as {@link #of(double)} leaves it. */
  public double optionalNumber(String key) {
    return has(key) ? get(key).number() : Double.NaN;
  }

  public double[] optionalNumbers(String key) {
    return has(key) ? get(key).numbers() : new double[0];
  }

  /** None if the key is absent. */
  public List<Json> elements(String key) {
    return has(key) ? get(key).elements() : List.of();
  }

  /** False if the key is absent. */
  public boolean flag(String key) {
    return has(key) && get(key).node.asBoolean();
  }

  public String text() {
    expect(node.isTextual(), "text");
    return node.textValue();
  }

  public List<String> texts() {
    return elements().stream().map(Json::text).toList();
  }

  public double number() {
    expect(node.isNumber() && Double.isFinite(node.doubleValue()), "a finite number");
    return node.doubleValue();
  }

  /** A whole number from 0 up. */
  public int count() {
    expect(
        node.isNumber() && node.doubleValue() == node.intValue() && node.intValue() >= 0,
        "a whole number from 0 up");
    return node.intValue();
  }

  public double[] numbers() {
    return elements().stream().mapToDouble(Json::number).toArray();
  }
}
