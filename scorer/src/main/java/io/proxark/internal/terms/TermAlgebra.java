package io.proxark.internal.terms;

import io.proxark.internal.syntax.Node;
import io.proxark.internal.syntax.Node.Kind;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;

/** Expands the right side of a formula into terms, by R's rules. A term is a set of variables. */
final class TermAlgebra {
  /** A formula that expands to more is a mistake, and would take long to expand. */
  private static final int MOST_TERMS = 50_000;

  private final ToIntFunction<Node> variables;
  private final Supplier<List<Node>> dot;
  private final Predicate<Node> special;
  private boolean intercept = true;
  private boolean removing;

  /**
   * Starts with an intercept.
   *
   * @param variables numbers them in the order in which they come
   * @param dot the columns that a dot stands for
   * @param special takes a summand that is no term, such as an offset
   */
  TermAlgebra(ToIntFunction<Node> variables, Supplier<List<Node>> dot, Predicate<Node> special) {
    this.variables = variables;
    this.dot = dot;
    this.special = special;
  }

  boolean hasIntercept() {
    return intercept;
  }

  /** By their number of variables, and then as they come. */
  List<BitSet> terms(Node side) {
    return expand(side, true).stream()
        .sorted(Comparator.comparingInt(BitSet::cardinality))
        .toList();
  }

  private Set<BitSet> expand(Node node, boolean summand) {
    Set<BitSet> terms = new LinkedHashSet<>();
    if (summand && !removing && special.test(node)) {
      return terms;
    } else if (node.kind() == Kind.NUMBER) {
      double value = Double.parseDouble(node.text());
      if (value != 0 && value != 1) {
        throw node.error("a number is no term. Put arithmetic in I(), as in I(2 * x)");
      }
      intercept = summand ? (value == 1) != removing : intercept;
    } else if (node.kind() == Kind.BRACKETS) {
      return expand(node.child(0), summand);
    } else if (node.kind() == Kind.SUM) {
      for (Node part : node.children()) {
        if (part.tag().equals("-")) {
          terms.removeAll(removed(part.tagged(""), summand));
        } else {
          terms.addAll(expand(part.tagged(""), summand));
        }
      }
    } else if (node.is(Kind.OPERATOR, "-")) {
      removed(node.child(0), summand);
    } else if (node.kind() == Kind.OPERATOR) {
      return operation(node);
    } else {
      for (Node variable : node.is(Kind.NAME, ".") ? dot.get() : List.of(node)) {
        BitSet term = new BitSet();
        term.set(variables.applyAsInt(variable));
        terms.add(term);
      }
    }
    return terms;
  }

  private Set<BitSet> removed(Node node, boolean summand) {
    removing = !removing;
    Set<BitSet> terms = expand(node, summand);
    removing = !removing;
    return terms;
  }

  private Set<BitSet> operation(Node node) {
    if (!List.of(":", "*", "/", "%in%", "^").contains(node.text())) {
      throw node.text().startsWith("|")
          ? node.error("a key stands in brackets as a summand, as in x + (1 | g)")
          : node.error(
              "{} combines no terms. Put arithmetic in I(), as in I({})", node.text(), node);
    }
    Set<BitSet> left = expand(node.child(0), false);
    if (node.text().equals("^")) {
      return power(node, left);
    }
    Set<BitSet> right = expand(node.child(1), false);
    return switch (node.text()) {
      case ":" -> cross(node, left, right);
      case "*" -> union(union(left, right), cross(node, left, right));
      case "/" -> union(left, cross(node, joined(left), right));
      default -> cross(node, left, joined(right));
    };
  }

  private static Set<BitSet> power(Node node, Set<BitSet> base) {
    Node exponent = node.child(1);
    if (exponent.kind() != Kind.NUMBER || !exponent.text().matches("[1-9]\\d?")) {
      throw exponent.error("terms take a whole power. Put arithmetic in I(), as in I({})", node);
    } else if (base.size() == 1 && !exponent.text().equals("1")) {
      throw node.error("the power of one term is that term. For arithmetic, write I({})", node);
    }
    Set<BitSet> terms = base;
    for (int k = Math.min(base.size(), Integer.parseInt(exponent.text())); k > 1; k--) {
      terms = cross(node, base, terms);
    }
    return terms;
  }

  private static Set<BitSet> union(Set<BitSet> first, Set<BitSet> second) {
    Set<BitSet> both = new LinkedHashSet<>(first);
    both.addAll(second);
    return both;
  }

  /** The one term of all their variables. */
  private static Set<BitSet> joined(Set<BitSet> terms) {
    BitSet all = new BitSet();
    terms.forEach(all::or);
    return all.isEmpty() ? Set.of() : Set.of(all);
  }

  private static Set<BitSet> cross(Node node, Set<BitSet> left, Set<BitSet> right) {
    if ((long) left.size() * right.size() > MOST_TERMS) {
      throw node.error("this crosses over {} pairs of terms. Name fewer", MOST_TERMS);
    }
    Set<BitSet> terms = new LinkedHashSet<>();
    for (BitSet a : left) {
      for (BitSet b : right) {
        BitSet both = (BitSet) a.clone();
        both.or(b);
        terms.add(both);
      }
    }
    return terms;
  }
}
