package io.proxark.internal.terms;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.check.Names;
import io.proxark.internal.syntax.Node;
import io.proxark.internal.text.Json;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The functions of a formula that make a term, and the kinds of term that a model stores. */
public final class Terms {
  private record Kind(
      @Nullable BiFunction<Node, Variable.Scope, Variable> call, Function<Json, Term> reader) {}

  private static final Map<String, Kind> KINDS =
      new TreeMap<>(
          Map.ofEntries(
              Map.entry("number", new Kind(null, NumberTerm::read)),
              Map.entry("product", new Kind(null, ProductTerm::read)),
              Map.entry("factor", new Kind(FactorTerm::call, FactorTerm::read)),
              Map.entry("hash", new Kind(HashTerm::call, HashTerm::read)),
              Map.entry("bs", new Kind(SplineTerm::call, SplineTerm::read)),
              Map.entry("ns", new Kind(SplineTerm::call, SplineTerm::read)),
              Map.entry("scale", new Kind(ScaleTerm::call, ScaleTerm::read))));

  private Terms() {}

  static Stream<String> functions() {
    return KINDS.keySet().stream().filter(name -> requireNonNull(KINDS.get(name)).call != null);
  }

  /** Empty if the function makes no term. */
  static Optional<Variable> call(Node call, Variable.Scope scope) {
    return Optional.ofNullable(KINDS.get(call.text()))
        .map(Kind::call)
        .map(maker -> maker.apply(call, scope));
  }

  /** Up to version 2 of model.json a term is a column, and its other keys tell its kind. */
  public static Term read(Json json) {
    String name =
        json.has("kind")
            ? json.get("kind").text()
            : json.has("levels")
                ? "factor"
                : json.optionalNumber("buckets") > 0 ? "hash" : "number";
    Kind kind = KINDS.get(name);
    if (kind == null) {
      throw json.error(
          "this release has no term of the kind {}. Upgrade Proxark", Names.quote(name));
    }
    return kind.reader.apply(json);
  }

  static ObjectNode json(String kind, String column) {
    return Json.object().put("kind", kind).put("name", column);
  }

  public static List<String> names(List<Term> terms) {
    return terms.stream().flatMap(term -> term.names().stream()).toList();
  }

  /** By term, its first feature; and then the number of all. */
  public static int[] starts(List<Term> terms) {
    int[] starts = new int[terms.size() + 1];
    Arrays.setAll(starts, k -> k == 0 ? 0 : starts[k - 1] + terms.get(k - 1).width());
    return starts;
  }

  /** Encodes the terms one after another. */
  public static Term.Encoder encoder(List<Term> terms, ToIntFunction<String> positions) {
    Term.Encoder[] each =
        terms.stream().map(term -> term.encoder(positions)).toArray(Term.Encoder[]::new);
    int[] starts = starts(terms);
    return (row, out) -> {
      for (int k = 0; k < each.length; k++) {
        out.begin(starts[k]);
        each[k].encode(row, out);
      }
    };
  }
}
