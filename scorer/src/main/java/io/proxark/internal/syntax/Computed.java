package io.proxark.internal.syntax;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.text.Json;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A column that a formula makes of others.
 *
 * @param expression its arithmetic; null if it is the combination of their levels
 * @param numeric of a combination, the inputs in which 7.0 is the level 7
 */
public record Computed(
    String name, @Nullable Node expression, List<String> inputs, List<String> numeric)
    implements Serializable {

  public static Computed of(String name, Node expression) {
    Arithmetic.compile(expression, column -> 0);
    return new Computed(
        name, expression, expression.names().map(Node::text).distinct().toList(), List.of());
  }

  public ObjectNode toJson() {
    ObjectNode json = Json.object().put("name", name);
    if (expression != null) {
      return json.put("expression", expression.toString());
    }
    json.set("combines", Json.of(inputs));
    return json.set("numeric", Json.of(numeric));
  }

  public static Computed read(Json json) {
    String name = json.get("name").text();
    return json.has("expression")
        ? json.locating(() -> of(name, FormulaParser.parse(json.get("expression").text())))
        : new Computed(name, null, json.get("combines").texts(), json.get("numeric").texts());
  }
}
