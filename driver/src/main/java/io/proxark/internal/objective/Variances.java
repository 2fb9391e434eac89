package io.proxark.internal.objective;

import io.proxark.internal.keys.Layout;
import io.proxark.internal.keys.LevelPrior;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.SymmetricEigen;
import io.proxark.internal.linalg.Triangle;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.model.Keying;
import io.proxark.internal.model.TermGroup;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;

/**
 * The covariances of all keys' terms, over the dispersion. That of a group is S Q Σ Qᵀ Sᵀ, where S
 * is its whitening, Q its axes, and Σ is diagonal with 1/(w·L) for the total weight w.
 *
 * @param strengths by term, the L of the axis that has its number; infinite for a variance of 0
 * @param axes by group
 */
record Variances(Keying keying, double weight, double[] strengths, List<DenseMatrix> axes) {
  /** With each group's terms as its axes. A term that is in no group is held at 0. */
  static Variances independent(Keying keying, double weight, double[] strengths) {
    double[] all = Vectors.filled(strengths.length, Double.POSITIVE_INFINITY);
    keying
        .groups()
        .forEach(
            group -> Arrays.stream(group.terms()).forEach(term -> all[term] = strengths[term]));
    return new Variances(
        keying,
        weight,
        all,
        keying.groups().stream().map(group -> identity(group.terms().length)).toList());
  }

  private static DenseMatrix identity(int order) {
    return DenseMatrix.zeros(order, order).shifted(1);
  }

  private List<TermGroup> groups() {
    return keying.groups();
  }

  /**
   * From each group's Q Σ Qᵀ. The map gives the variance along an axis, from its group and its rank
   * from below.
   */
  Variances from(List<DenseMatrix> whitened, Limit limit) {
    double[] others = strengths.clone();
    List<DenseMatrix> turned = new ArrayList<>();
    for (int g = 0; g < whitened.size(); g++) {
      int[] terms = groups().get(g).terms();
      SymmetricEigen eigen =
          terms.length == 1
              ? new SymmetricEigen(whitened.get(g).values(), identity(1))
              : SymmetricEigen.of(whitened.get(g));
      for (int k = 0; k < terms.length; k++) {
        others[terms[k]] = 1 / (weight * limit.of(g, k, eigen.values()[k]));
      }
      turned.add(eigen.vectors().transpose());
    }
    return new Variances(keying, weight, others, turned);
  }

  /** Limits a variance. */
  interface Limit {
    double of(int group, int rank, double variance);
  }

  /** Σ, by axis. */
  double[] along(int group) {
    return Vectors.map(
        Vectors.select(strengths, groups().get(group).terms()),
        strength -> 1 / (weight * strength));
  }

  /** Q Σ Qᵀ. */
  DenseMatrix whitened(int group) {
    double[] along = along(group);
    return around(
        axes.get(group),
        DenseMatrix.of(along.length, along.length, (k, l) -> k == l ? along[k] : 0));
  }

  /** A M Aᵀ. */
  static DenseMatrix around(DenseMatrix a, DenseMatrix middle) {
    return a.times(middle).times(a.transpose()).symmetricPart();
  }

  /** Of the terms themselves. */
  DenseMatrix covariance(int group) {
    return around(groups().get(group).whitening(), whitened(group));
  }

  /**
   * A matrix on a key's terms, with these blocks for its groups of several, and 1 for the other
   * terms.
   */
  private DenseMatrix ofKey(int key, IntFunction<DenseMatrix> blocks) {
    int first = keying.layout().firstTerm(key);
    DenseMatrix whole = identity(keying.layout().terms()[key]);
    for (int g :
        Vectors.where(
            groups().size(),
            k -> groups().get(k).key() == key && groups().get(k).terms().length > 1)) {
      int[] terms = groups().get(g).terms();
      blocks
          .apply(g)
          .forEach(
              (k, l, value) ->
                  whole.add(
                      terms[k] - first,
                      terms[l] - first,
                      value - whole.get(terms[k] - first, terms[l] - first)));
    }
    return whole;
  }

  LevelPrior prior() {
    Map<Integer, DenseMatrix> factors = new HashMap<>();
    for (TermGroup group : groups()) {
      if (group.terms().length > 1) {
        factors.computeIfAbsent(
            group.key(), key -> ofKey(key, g -> groups().get(g).whitening().times(axes.get(g))));
      }
    }
    return new LevelPrior(strengths, factors);
  }

  /** T⁻¹, which takes a level's u to its b. */
  DenseMatrix unmixing(int key) {
    return ofKey(key, g -> axes.get(g).transpose().times(unwhitening(g)));
  }

  /**
   * S⁻¹ = (SᵀS)⁻¹Sᵀ would square its condition, so it is found by substitution: S is upper
   * triangular.
   */
  DenseMatrix unwhitening(int group) {
    DenseMatrix s = groups().get(group).whitening();
    int order = s.rows();
    double[] inverse = identity(order).values();
    double[] lower = s.transpose().values();
    for (int k = 0; k < order; k++) {
      Triangle.solveLower(lower, 0, order, inverse, k * order);
    }
    return DenseMatrix.square(inverse);
  }

  /** Variables at other variances, as variables at these. */
  double[] carried(double[] x, Variances before, int outputs) {
    Layout layout = keying.layout();
    double[] moved = x.clone();
    for (int key : before.prior().factors().keySet()) {
      DenseMatrix turn = ofKey(key, g -> axes.get(g).transpose().times(before.axes.get(g)));
      for (int c = 0; c < outputs; c++) {
        for (int at = c * layout.width() + layout.firstColumn(key), level = 0;
            level < layout.held()[key];
            level++, at += turn.rows()) {
          System.arraycopy(
              turn.apply(Arrays.copyOfRange(x, at, at + turn.rows())), 0, moved, at, turn.rows());
        }
      }
    }
    return moved;
  }

  /** By term, at this dispersion. */
  double[] deviations(double dispersion) {
    double[] deviations = new double[strengths.length];
    for (int g = 0; g < groups().size(); g++) {
      double[] own = covariance(g).diagonal();
      for (int k = 0; k < own.length; k++) {
        deviations[groups().get(g).terms()[k]] = Math.sqrt(dispersion * own[k]);
      }
    }
    return deviations;
  }

  /** By term, the L that it would have by itself. */
  double[] marginalStrengths() {
    double[] deviations = deviations(1);
    double[] all = strengths.clone();
    groups().stream()
        .filter(group -> group.terms().length > 1)
        .flatMapToInt(group -> Arrays.stream(group.terms()))
        .forEach(term -> all[term] = 1 / (weight * deviations[term] * deviations[term]));
    return all;
  }

  /**
   * For each of a key's groups, those of the pairs (1,2), (1,3), (2,3), … NaN beside a variance of
   * 0.
   */
  double[] correlations(int key) {
    DoubleStream.Builder all = DoubleStream.builder();
    for (int g : Vectors.where(groups().size(), k -> groups().get(k).key() == key)) {
      DenseMatrix own = covariance(g);
      boolean oneAxis = Vectors.nonzeros(along(g)) == 1;
      for (int l = 1; l < own.rows(); l++) {
        for (int k = 0; k < l; k++) {
          double correlation = own.get(k, l) / Math.sqrt(own.get(k, k) * own.get(l, l));
          all.add(oneAxis ? Math.signum(correlation) : correlation);
        }
      }
    }
    return all.build().toArray();
  }

  /** The axes of the groups of several terms, in one array. */
  double[] packedAxes() {
    return axes.stream()
        .filter(own -> own.rows() > 1)
        .map(DenseMatrix::values)
        .reduce(new double[0], Vectors::concat);
  }

  Variances with(double[] others, double[] packedAxes) {
    List<DenseMatrix> turned = new ArrayList<>();
    int at = 0;
    for (DenseMatrix own : axes) {
      int length = own.rows() > 1 ? own.values().length : 0;
      turned.add(
          length == 0 ? own : DenseMatrix.square(Arrays.copyOfRange(packedAxes, at, at + length)));
      at += length;
    }
    return new Variances(keying, weight, others, turned);
  }
}
