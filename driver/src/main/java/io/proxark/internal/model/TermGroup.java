package io.proxark.internal.model;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Names;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.keys.Layout;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Round;
import io.proxark.internal.terms.Key;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Terms of one key whose coefficients may be correlated.
 *
 * @param terms their numbers among those of all keys, ascending
 * @param whitening an S for which the terms Sᵀz are orthonormal over the rows; 1 for a single term
 */
public record TermGroup(int key, int[] terms, DenseMatrix whitening) {
  /**
   * A group's covariance has about half the square of this many entries, and their Hessian the
   * square of that.
   */
  private static final int MOST_TERMS = 20;

  /** A term of which the others leave less than this share is rounding. */
  private static final double DEPENDENT = 1e-12;

  /** Of rows that are yet to be arranged. Each group of several terms takes a round. */
  static List<TermGroup> of(TrainingData data, List<Key> keys, Layout layout) {
    List<TermGroup> groups = new ArrayList<>();
    for (int key = 0; key < keys.size(); key++) {
      List<Integer> numbers = keys.get(key).groups();
      Map<Integer, List<Integer>> members =
          IntStream.range(0, layout.terms()[key])
              .boxed()
              .collect(
                  Collectors.groupingBy(
                      term -> numbers.isEmpty() ? term : numbers.get(term),
                      TreeMap::new,
                      Collectors.toList()));
      members.remove(Key.ABSENT);
      for (List<Integer> own : members.values()) {
        require(
            own.size() <= MOST_TERMS,
            "the key {} has {} correlated terms, and the limit is {}. Make them independent with"
                + " ||",
            Names.quote(keys.get(key).name()),
            own.size(),
            MOST_TERMS);
        int[] terms = own.stream().mapToInt(Integer::intValue).toArray();
        int first = layout.firstTerm(key);
        groups.add(
            new TermGroup(
                key,
                Arrays.stream(terms).map(term -> first + term).toArray(),
                terms.length == 1
                    ? DenseMatrix.square(new double[] {1})
                    : whitening(data, key, terms, keys.get(key).name())));
      }
    }
    return groups;
  }

  private static DenseMatrix whitening(TrainingData data, int key, int[] terms, String name) {
    int count = terms.length;
    double[] sums =
        data.rows()
            .run(
                Round.sum(
                    "moments of the terms",
                    Round.Access.NONE,
                    0,
                    (block, memory) -> {
                      double[] own = new double[count * count];
                      for (int row = 0; row < block.count(); row++) {
                        KeyColumn column = block.sides().keys().get(key);
                        for (int k = 0; k < own.length; k++) {
                          own[k] +=
                              block.weight(row)
                                  * column.value(row, terms[k / count])
                                  * column.value(row, terms[k % count]);
                        }
                      }
                      return own;
                    }));
    DenseMatrix moments = DenseMatrix.square(Vectors.times(1 / data.summary().weight(), sums));
    double[] sizes = Vectors.map(moments.diagonal(), Math::sqrt);
    DenseMatrix unit =
        DenseMatrix.of(
            count, count, (k, l) -> Vectors.ratio(moments.get(k, l), sizes[k] * sizes[l]));
    require(
        Cholesky.dependent(unit, DEPENDENT).length == 0,
        "the terms of the key {} are collinear, or a slope hardly varies beside its mean. Leave one"
            + " out, or write scale(x)",
        Names.quote(name));
    Cholesky factor = Cholesky.ofSemidefinite(moments);
    return DenseMatrix.of(
        count, count, (k, l) -> factor.solveUpper(Vectors.of(count, t -> t == l ? 1 : 0))[k]);
  }
}
