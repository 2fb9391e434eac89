package io.proxark.internal.keys;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What is believed of each level's coefficients before its rows are seen. They are u = T b, where
 * the b are independent and each has a ridge, so that the solver and its certificate see only
 * ridges.
 *
 * @param strengths by term of b, its L: 0 for an absorbed effect, and at most {@link #RIGID}
 * @param factors T, for each key whose terms are correlated
 */
public record LevelPrior(double[] strengths, Map<Integer, DenseMatrix> factors)
    implements Serializable {
  /** The strength that stands for an infinite one, which holds its coefficients at zero. */
  public static final double RIGID = 1e30;

  /** Ridges that differ by this factor cost conjugate gradients at most its root in steps. */
  private static final double ALIKE = 2;

  public LevelPrior {
    strengths = Vectors.map(strengths, strength -> Math.min(strength, RIGID));
  }

  /** Whether the levels have no penalty. */
  public boolean isFlat() {
    return strengths[0] == 0;
  }

  /**
   * Whether a preconditioner for one serves the other: it has the same columns, and like ridges.
   */
  boolean resembles(LevelPrior other) {
    return mixture().equals(other.mixture())
        && Arrays.stream(Vectors.over(strengths, other.strengths))
            .noneMatch(ratio -> ratio > ALIKE || ALIKE * ratio < 1);
  }

  /** Equal for equal factors. */
  Object mixture() {
    return factors.keySet().stream()
        .sorted()
        .map(key -> DoubleBuffer.wrap(factor(key).values()))
        .toList();
  }

  private DenseMatrix factor(int key) {
    return requireNonNull(factors.get(key));
  }

  /** An arranged block with the columns of the b. */
  Examples mixed(Examples block, Layout layout) {
    if (factors.isEmpty()) {
      return block;
    }
    KeyColumn own = block.sides().keys().get(0);
    SparseMatrix held = requireNonNull(block.sides().held());
    double[] values = held.values().clone();
    for (int at = 0; at < values.length; ) {
      int key = layout.keyOf(held.indices()[at]);
      int terms = layout.terms()[key];
      DenseMatrix factor = factors.get(key);
      for (int t = 0; factor != null && t < terms; t++) {
        values[at + t] = 0;
        for (int s = 0; s < terms; s++) {
          values[at + t] += held.values()[at + s] * factor.get(s, t);
        }
      }
      at += terms;
    }
    return block.withSides(
        block
            .sides()
            .arranged(
                factors.containsKey(layout.own()) ? own.mixed(factor(layout.own())) : own,
                new SparseMatrix(
                    held.rows(), held.columns(), held.starts(), held.indices(), values)));
  }

  /**
   * A level's row as the user is told it: u, by term and output, and after it any standard
   * deviations.
   *
   * @param first the key's first term
   * @param covariance of the b; null for none
   */
  double[] row(int key, int first, int outputs, double[] b, @Nullable DenseMatrix covariance) {
    DenseMatrix factor = factors.get(key);
    int size = b.length;
    double[] row = new double[covariance == null ? size : 2 * size];
    double[] mixture = new double[size];
    for (int a = 0; a < size; a++) {
      for (int s = 0; s < size; s++) {
        boolean moves = s % outputs == a % outputs && strengths[first + s / outputs] < RIGID;
        mixture[s] =
            !moves ? 0 : factor != null ? factor.get(a / outputs, s / outputs) : s == a ? 1 : 0;
      }
      row[a] = Vectors.dot(mixture, b) + 0.0;
      if (covariance != null) {
        row[size + a] = Math.sqrt(Math.max(0, Vectors.dot(mixture, covariance.apply(mixture))));
      }
    }
    return row;
  }
}
