package io.proxark.internal.terms;

import io.proxark.internal.check.Names;
import io.proxark.internal.syntax.Arguments;
import io.proxark.internal.syntax.Arithmetic;
import io.proxark.internal.syntax.Node;
import io.proxark.internal.syntax.Node.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The terms of a formula's right side, or of one of its keys, before the data is seen. */
public final class Predictors {
  private static final List<String> SHAPES = List.of("fused", "increasing", "decreasing");

  /** What only a summand of the right side may call. */
  static final List<String> SPECIALS = List.of("offset", "strata", "cluster");

  private final ColumnScope scope;
  private final Function<String, Variable> plain;
  private final List<Variable> variables = new ArrayList<>();
  private final Map<String, Integer> numbers = new HashMap<>();
  private final Map<Integer, Schema.Shape> shapes = new HashMap<>();
  private final List<BitSet> terms;
  private final boolean intercept;

  /** {@code plain} gives the variable of a column that stands by itself. */
  Predictors(
      Node side,
      ColumnScope scope,
      Function<String, Variable> plain,
      Supplier<List<Node>> dot,
      Predicate<Node> special) {
    this.scope = scope;
    this.plain = plain;
    TermAlgebra algebra = new TermAlgebra(this::number, dot, special);
    terms = algebra.terms(side);
    intercept = algebra.hasIntercept();
    for (int shaped : shapes.keySet()) {
      if (terms.stream().noneMatch(term -> term.cardinality() == 1 && term.get(shaped))
          && terms.stream().anyMatch(term -> term.get(shaped))) {
        throw side.error(
            "fused, increasing and decreasing shape a main effect, and {} has none",
            variables.get(shaped).label());
      }
    }
  }

  /** {@code region} and {@code factor(region)} are one variable, whose call is kept. */
  private int number(Node node) {
    Node inner = node;
    Schema.Shape shape = Schema.Shape.FREE;
    while (inner.kind() == Kind.CALL && SHAPES.contains(inner.text())) {
      boolean fuses = inner.text().equals("fused");
      Arguments arguments =
          fuses ? new Arguments(inner, "x", "penalty") : new Arguments(inner, "x");
      if (fuses && !(arguments.number("penalty") > 0)) {
        throw arguments.get("penalty").error("the penalty must be above 0");
      }
      shape =
          fuses
              ? new Schema.Shape(arguments.number("penalty"), shape.direction())
              : new Schema.Shape(shape.fused(), inner.text().equals("increasing") ? 1 : -1);
      inner = arguments.get("x");
    }
    boolean levelled = shape.fused() > 0 && !inner.is(Kind.CALL, "factor");
    Variable variable =
        variable(levelled ? inner.with(Kind.CALL, "factor", List.of(inner)) : inner);
    if (shape.direction() != 0 && variable.use() == Variable.Use.TEXT) {
      throw inner.error("hashed levels have no order");
    }
    int number =
        numbers.computeIfAbsent(variable.use() + variable.label(), key -> variables.size());
    if (number == variables.size()) {
      variables.add(variable);
    } else if (inner.kind() == Kind.CALL
        && (inner.children().size() > 1 || !variables.get(number).asked())) {
      variables.set(number, variable);
    }
    if (!shape.equals(Schema.Shape.FREE)) {
      shapes.put(number, shape);
    }
    return number;
  }

  private Variable variable(Node node) {
    if (node.kind() != Kind.CALL || Arithmetic.functions().anyMatch(node.text()::equals)) {
      return plain.apply(scope.column(node));
    } else if (SPECIALS.contains(node.text())) {
      throw node.error("{} must be a summand of its own", node.text());
    }
    List<String> known =
        Stream.of(Terms.functions(), Arithmetic.functions(), SHAPES.stream(), SPECIALS.stream())
            .flatMap(names -> names)
            .toList();
    return Terms.call(node, scope)
        .orElseThrow(
            () ->
                node.error(
                    "there is no function {}. There are {}",
                    Names.quote(node.text()),
                    String.join(", ", known)));
  }

  public boolean hasIntercept() {
    return intercept;
  }

  /** Those that some term has. */
  public List<Variable> variables() {
    BitSet used = new BitSet();
    terms.forEach(used::or);
    return used.stream().mapToObj(variables::get).toList();
  }

  public boolean hasProducts() {
    return terms.stream().anyMatch(term -> term.cardinality() > 1);
  }

  /** The terms, with the shapes by their position. */
  public record Learned(List<Term> terms, Map<Integer, Schema.Shape> shapes) {}

  /** A term is left out if one of its variables is, by having nothing observed. */
  public Learned learn(Function<Variable, Optional<Observed>> observed) {
    BitSet crossed = new BitSet();
    terms.stream().filter(term -> term.cardinality() > 1).forEach(crossed::or);
    Map<Integer, Optional<Term>> parts = new HashMap<>();
    IntFunction<Optional<Term>> part =
        number ->
            parts.computeIfAbsent(
                number,
                key -> {
                  Variable variable = variables.get(number);
                  return observed
                      .apply(variable)
                      .map(seen -> learn(variable, seen, crossed.get(number)));
                });
    List<BitSet> kept =
        terms.stream()
            .filter(term -> term.stream().mapToObj(part).allMatch(Optional::isPresent))
            .toList();
    Learned learned = new Learned(new ArrayList<>(), new HashMap<>());
    // Without an intercept, the first factor stands for it.
    boolean spanned = intercept;
    for (int t = 0; t < kept.size(); t++) {
      int[] members = kept.get(t).stream().toArray();
      List<Term> own = Arrays.stream(members).mapToObj(part).map(Optional::orElseThrow).toList();
      Set<Integer> contrasted = new HashSet<>();
      for (int k = 0; k < members.length; k++) {
        if (own.get(k).hasLevels() && hasMargin(kept, t, members[k])) {
          if (spanned) {
            contrasted.add(k);
          }
          spanned = true;
        }
      }
      learned.terms.add(members.length == 1 ? own.get(0) : new ProductTerm(own, contrasted));
      if (members.length == 1 && shapes.containsKey(members[0])) {
        learned.shapes.put(t, shapes.get(members[0]));
      }
    }
    return learned;
  }

  private static Term learn(Variable variable, Observed seen, boolean crossed) {
    Term term = variable.learner().apply(seen);
    return crossed && term instanceof FactorTerm factor ? factor.withShares(seen) : term;
  }

  /** R's test of whether the rest of a term, without one variable, lies within an earlier term. */
  private static boolean hasMargin(List<BitSet> terms, int term, int variable) {
    int[] rest = terms.get(term).stream().filter(other -> other != variable).toArray();
    return rest.length == 0
        || terms.subList(0, term).stream()
            .anyMatch(earlier -> Arrays.stream(rest).allMatch(earlier::get));
  }
}
