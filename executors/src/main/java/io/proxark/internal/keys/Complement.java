package io.proxark.internal.keys;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.linalg.BlockDiagonal;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.SideBySide;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Triangle;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.rows.Coefficients;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The Hessian in the driver's variables once a block's own levels are minimized out: the Schur
 * complement S = XᵀWX − Σ B A⁻¹ Bᵀ, with B = XᵀWZ on the rows of each level.
 */
record Complement(OwnLevels owned) {
  /** S v. */
  double[] times(Coefficients direction) {
    return eliminate(bent(owned.forward(direction)), new double[owned.values.length]);
  }

  /** W times a change of η, which it may overwrite. */
  double[][] bent(double[][] change) {
    if (change.length == 1) {
      for (int row = 0; row < change[0].length; row++) {
        change[0][row] *= owned.rows.weight(row) * owned.curvatures[0][row];
      }
      return change;
    }
    double[][] y = new double[owned.outputs][owned.rows.count()];
    for (int c = 0; c < y.length; c++) {
      for (int d = 0; d < y.length; d++) {
        for (int row = 0; row < y[c].length; row++) {
          y[c][row] += owned.bend(row, c, d) * change[d][row];
        }
      }
    }
    return y;
  }

  /**
   * Eliminates the own levels from the right side (Xᵀy, Zᵀy + own) of a Newton system, and returns
   * what is left for the driver. It overwrites y, and leaves A⁻¹(Zᵀy + own) in {@code own}.
   */
  double[] eliminate(double[][] y, double[] own) {
    if (owned.size == 1) {
      eliminateIntercepts(y[0], own);
      return owned.adjoint(y);
    }
    KeyColumn key = owned.key;
    int outputs = owned.outputs;
    for (int level = 0, at = 0; level < owned.levels(); level++, at += owned.size) {
      for (int c = 0; c < outputs; c++) {
        for (int row = owned.starts[level]; row < owned.starts[level + 1]; row++) {
          for (int t = 0; t < key.terms(); t++) {
            own[at + t * outputs + c] += y[c][row] * key.value(row, t);
          }
        }
      }
      Triangle.solve(owned.factors, at * owned.size, owned.size, own, at);
      for (int d = 0; d < outputs; d++) {
        for (int row = owned.starts[level]; row < owned.starts[level + 1]; row++) {
          double change = 0;
          for (int t = 0; t < key.terms(); t++) {
            change += own[at + t * outputs + d] * key.value(row, t);
          }
          for (int c = 0; c < outputs; c++) {
            y[c][row] -= owned.bend(row, c, d) * change;
          }
        }
      }
    }
    return owned.adjoint(y);
  }

  /** The commonest case, in plain loops. */
  private void eliminateIntercepts(double[] y, double[] own) {
    double[] curvatures = owned.curvatures[0];
    for (int level = 0; level < own.length; level++) {
      double sum = own[level];
      for (int row = owned.starts[level]; row < owned.starts[level + 1]; row++) {
        sum += y[row];
      }
      own[level] = sum / (owned.factors[level] * owned.factors[level]);
      for (int row = owned.starts[level]; row < owned.starts[level + 1]; row++) {
        y[row] -= owned.rows.weight(row) * curvatures[row] * own[level];
      }
    }
  }

  /** S on some variables, which are ascending. */
  double[] on(int[] variables) {
    int width = owned.question.layout().width();
    int[] columns = Arrays.stream(variables).map(v -> v % width).sorted().distinct().toArray();
    int[] slots =
        Arrays.stream(variables)
            .map(v -> Arrays.binarySearch(columns, v % width) * owned.outputs + v / width)
            .toArray();
    return dense(owned.rest, columns).principal(slots).values();
  }

  /** By slots. The column after the matrix's last is the intercept. */
  private DenseMatrix dense(Matrix matrix, int[] columns) {
    Gram whole = new Gram(columns.length * owned.outputs);
    Gram absorbed = new Gram(columns.length * owned.outputs);
    new Crossing(owned, matrix, columns).addTo(whole::add, absorbed::add);
    return whole.matrix().plus(-1, absorbed.matrix());
  }

  /** S on the levels that the driver holds, within their nests. */
  double[] onLevels(Nests nests) {
    BlockDiagonal sum = nests.zeros(owned.question.layout(), owned.outputs);
    Crossing.ofLevels(owned, nests)
        .addTo(sum::add, (weight, slots, values, count) -> sum.add(-weight, slots, values, count));
    return sum.values();
  }

  /**
   * S, by slots, on that many features, on each term with all its held levels as one, and on the
   * intercept.
   */
  double[] coarse(int features) {
    Layout layout = owned.question.layout();
    SparseMatrix held = requireNonNull(owned.rows.sides().held());
    int[] terms = layout.termsOfColumns();
    int end = layout.first() + layout.firstTerm(layout.keys());
    int[] merged =
        Arrays.stream(held.indices())
            .map(j -> layout.first() + terms[j - layout.first()])
            .toArray();
    return dense(
            new SideBySide(
                owned.rows.features(),
                new SparseMatrix(held.rows(), end, held.starts(), merged, held.values())),
            IntStream.concat(
                    IntStream.range(0, features), IntStream.rangeClosed(layout.first(), end))
                .toArray())
        .values();
  }

  /** The sums of {@link Standardization#hessianDiagonal} for XᵀWX, on the features. */
  double[] diagonal() {
    int width = owned.question.layout().width();
    double[][] bends = new double[owned.outputs][];
    double[] squares = new double[owned.outputs * width];
    for (int c = 0; c < bends.length; c++) {
      int output = c;
      bends[c] = Vectors.of(owned.rows.count(), row -> owned.bend(row, output, output));
      owned.rows.features().addSquares(bends[c], squares, c * width);
      squares[(c + 1) * width - 1] = Vectors.sum(bends[c]);
    }
    return Vectors.concat(squares, owned.adjoint(bends));
  }
}
