package io.proxark.internal.model;

import io.proxark.internal.data.Factor;
import io.proxark.internal.terms.HashTerm;
import io.proxark.internal.terms.Term;
import io.proxark.internal.terms.Terms;
import java.io.Serializable;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The features of a model, and where they sit in the stored data.
 *
 * @param first the column of feature 0; it is 1 for a file that numbers its features from 1
 * @param names null if features are named by their column
 * @param factors the runs of features that are the levels of one column, ascending
 */
public record Features(int first, int count, @Nullable List<String> names, List<Factor> factors)
    implements Serializable {
  public Features(int first, int count, @Nullable List<String> names) {
    this(first, count, names, List.of());
  }

  public static Features named(List<String> names, List<Factor> factors) {
    return new Features(0, names.size(), List.copyOf(names), factors);
  }

  /** The runs of features that are the levels of one term. */
  public static List<Factor> factors(List<Term> terms) {
    int[] starts = Terms.starts(terms);
    return IntStream.range(0, terms.size())
        .filter(t -> terms.get(t).hasLevels() && starts[t] < starts[t + 1])
        .mapToObj(t -> new Factor(starts[t], starts[t + 1], terms.get(t) instanceof HashTerm))
        .toList();
  }

  public Features withoutLast() {
    return new Features(
        first, count - 1, names == null ? null : List.copyOf(names.subList(0, count - 1)), factors);
  }

  /**
   * The features that a fused penalty ties to the next one. A chain is the levels of one factor, or
   * a run of columns of numbers.
   */
  int[] links() {
    BitSet links = new BitSet();
    links.set(0, Math.max(0, count - 1));
    for (Factor factor : factors) {
      int before = Math.max(0, factor.from() - 1);
      links.clear(before, factor.hashed() ? factor.to() : factor.from());
      links.clear(Math.max(0, factor.to() - 1));
    }
    return links.stream().toArray();
  }

  public String name(int feature) {
    return names == null ? Integer.toString(first + feature) : names.get(feature);
  }

  public List<String> allNames() {
    return names == null ? IntStream.range(0, count).mapToObj(this::name).toList() : names;
  }
}
