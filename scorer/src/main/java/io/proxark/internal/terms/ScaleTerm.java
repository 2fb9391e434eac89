package io.proxark.internal.terms;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.syntax.Arguments;
import io.proxark.internal.syntax.Node;
import io.proxark.internal.text.Json;
import java.util.List;
import java.util.Optional;
import java.util.function.ToIntFunction;

/** {@code scale(x)}: a column less its mean, over its standard deviation. */
record ScaleTerm(String label, NumberTerm x, double deviation) implements Term {
  static Variable call(Node call, Variable.Scope scope) {
    String column = scope.numbers(new Arguments(call, "x").get("x"));
    String label = call.toString();
    return new Variable(
        label,
        column,
        Variable.Use.ORDER,
        true,
        seen -> {
          if (!(seen.deviation() > 0)) {
            throw call.error("{} has only one value, and so no scale", column);
          }
          return new ScaleTerm(label, NumberTerm.of(column, seen), seen.deviation());
        });
  }

  static ScaleTerm read(Json json) {
    return new ScaleTerm(
        json.get("label").text(), NumberTerm.read(json), json.get("deviation").number());
  }

  @Override
  public ObjectNode toJson() {
    return x.toJson().put("kind", "scale").put("label", label).put("deviation", deviation);
  }

  @Override
  public List<String> columns() {
    return x.columns();
  }

  @Override
  public List<String> names() {
    return List.of(label);
  }

  @Override
  public Encoder encoder(ToIntFunction<String> positions) {
    int position = positions.applyAsInt(x.column());
    return (row, out) -> out.add(0, (x.value(row, position, out) - x.mean()) / deviation);
  }

  @Override
  public Term filling(boolean fills) {
    return new ScaleTerm(label, x.filling(fills), deviation);
  }

  @Override
  public List<Contrast> rises() {
    return x.rises();
  }

  @Override
  public Optional<Curve> curve() {
    return Curve.of(this, x.least(), x.greatest());
  }
}
