package io.proxark.internal.terms;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.syntax.Arguments;
import io.proxark.internal.syntax.Node;
import io.proxark.internal.text.Json;
import io.proxark.internal.text.LevelIndex;
import io.proxark.internal.text.NameIndex;
import io.proxark.internal.text.Texts;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * An indicator for each of some buckets, into which a column's levels are hashed.
 *
 * @param fills whether a missing cell gets the mean effect
 */
public record HashTerm(String column, int width, boolean fills, double[] meanEffects)
    implements Term {
  public static final int USUAL_BUCKETS = 1 << 14;
  public static final int MOST_BUCKETS = 1 << 22;

  public static Variable variable(String column, int buckets) {
    return new Variable(
        column,
        column,
        Variable.Use.TEXT,
        true,
        seen -> new HashTerm(column, buckets, seen.fills(), new double[0]));
  }

  static Variable call(Node call, Variable.Scope scope) {
    Arguments arguments = new Arguments(call, "x", "buckets");
    return variable(
        scope.column(arguments.get("x")),
        arguments.has("buckets") ? arguments.whole("buckets", 2, MOST_BUCKETS) : USUAL_BUCKETS);
  }

  static HashTerm read(Json json) {
    int buckets = json.get("buckets").count();
    if (buckets < 1 || buckets > MOST_BUCKETS) {
      throw json.error("it has {} buckets; the file is damaged", buckets);
    }
    return new HashTerm(
        json.get("name").text(), buckets, json.has("fill"), json.optionalNumbers("meanEffects"));
  }

  @Override
  public ObjectNode toJson() {
    return Terms.json("hash", column)
        .put("buckets", width)
        .put("fill", fills ? (Integer) 0 : null)
        .set("meanEffects", Json.of(meanEffects));
  }

  @Override
  public String label() {
    return column;
  }

  @Override
  public List<String> columns() {
    return List.of(column);
  }

  @Override
  public List<String> names() {
    return IntStream.range(0, width).mapToObj(bucket -> column + "#" + bucket).toList();
  }

  @Override
  public Encoder encoder(ToIntFunction<String> positions) {
    int position = positions.applyAsInt(column);
    return (row, out) -> {
      if (!row.isMissing(position)) {
        String level = LevelIndex.nameOf(row.text(position), () -> row.number(position), true);
        out.add(Texts.bucket(NameIndex.loosely(level), width), 1);
      } else if (!fills) {
        out.lack(column);
      }
    };
  }

  @Override
  public Term filling(boolean other) {
    return new HashTerm(column, width, other, meanEffects);
  }

  @Override
  public Term fitted(double[] means, double[][] coefficients) {
    return new HashTerm(column, width, fills, FactorTerm.effects(means, coefficients));
  }

  @Override
  public boolean hasLevels() {
    return true;
  }

  @Override
  public int[] redundant(IntPredicate hasRows) {
    return IntStream.range(0, width).filter(hasRows).limit(1).toArray();
  }
}
