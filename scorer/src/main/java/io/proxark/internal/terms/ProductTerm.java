package io.proxark.internal.terms;

import static io.proxark.internal.check.Checks.require;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.text.Json;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * An interaction: a feature for each combination of its parts' features. As in R, those of the
 * first part change fastest.
 *
 * @param contrasted the parts whose base level the terms before this one span
 */
public record ProductTerm(List<Term> parts, Set<Integer> contrasted) implements Term {
  public ProductTerm {
    double width = parts.stream().mapToDouble(Term::width).reduce(1, (a, b) -> a * b);
    require(
        width <= HashTerm.MOST_BUCKETS,
        "the interaction {} would have {} features, and the limit is {}. Make it a key, as in"
            + " (1 | a:b)",
        label(parts),
        width,
        HashTerm.MOST_BUCKETS);
  }

  static ProductTerm read(Json json) {
    List<Term> parts = json.get("parts").elements().stream().map(Terms::read).toList();
    if (parts.size() < 2) {
      throw json.error("a product needs two parts; the file is damaged");
    }
    return new ProductTerm(parts, Set.of());
  }

  @Override
  public ObjectNode toJson() {
    ObjectNode json = Terms.json("product", label());
    json.putArray("parts").addAll(parts.stream().map(Term::toJson).toList());
    return json;
  }

  private static String label(List<Term> parts) {
    return parts.stream().map(Term::label).collect(Collectors.joining(":"));
  }

  @Override
  public String label() {
    return label(parts);
  }

  @Override
  public List<String> columns() {
    return parts.stream().flatMap(part -> part.columns().stream()).distinct().toList();
  }

  @Override
  public List<String> names() {
    return parts.stream()
        .map(Term::names)
        .reduce(
            (fast, slow) ->
                slow.stream().flatMap(b -> fast.stream().map(a -> a + ":" + b)).toList())
        .orElseThrow();
  }

  @Override
  public int width() {
    return stride(parts.size());
  }

  private int stride(int part) {
    return parts.stream().limit(part).mapToInt(Term::width).reduce(1, (a, b) -> a * b);
  }

  @Override
  public Encoder encoder(ToIntFunction<String> positions) {
    List<Encoder> encoders = parts.stream().map(part -> part.encoder(positions)).toList();
    int[] strides = IntStream.range(0, parts.size()).map(this::stride).toArray();
    return (row, out) -> {
      for (int k = 0; k < strides.length; k++) {
        encoders.get(k).encode(row, out.part(k).emptied());
      }
      multiply(out, strides, strides.length - 1, 0, 1);
    };
  }

  private static void multiply(Entries out, int[] strides, int part, int feature, double value) {
    if (part < 0) {
      out.add(feature, value);
      return;
    }
    Entries own = out.part(part);
    for (int e = 0; e < own.count(); e++) {
      multiply(
          out,
          strides,
          part - 1,
          feature + strides[part] * own.indices()[e],
          value * own.values()[e]);
    }
  }

  @Override
  public Term filling(boolean fills) {
    return new ProductTerm(parts.stream().map(part -> part.filling(fills)).toList(), contrasted);
  }

  @Override
  public int[] redundant(IntPredicate hasRows) {
    BitSet found = new BitSet();
    int width = width();
    for (int part : contrasted) {
      int stride = stride(part);
      int levels = parts.get(part).width();
      BitSet occupied = new BitSet();
      IntStream.range(0, width).filter(hasRows).forEach(f -> occupied.set(f / stride % levels));
      for (int base : parts.get(part).redundant(occupied::get)) {
        IntStream.range(0, width).filter(f -> f / stride % levels == base).forEach(found::set);
      }
    }
    return found.stream().toArray();
  }
}
