package io.proxark.internal.graph;

import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * Some cells of the lower triangle of a symmetric matrix. Cell (i, j) with j ≤ i has the number i(i
 * + 1)/2 + j.
 */
record Cells(int order, int[] rows, int[] columns) {
  /** A product by rows takes this many times as long for each number as one by BLAS. */
  private static final int COST_BY_ROWS = 10;

  static Cells all(int order) {
    return of(order, Columns.all(order * (order + 1) / 2).indices());
  }

  /** The numbers are ascending. */
  static Cells of(int order, int[] numbers) {
    int[] rows = new int[numbers.length];
    int[] columns = new int[numbers.length];
    for (int k = 0, row = 0, first = 0; k < numbers.length; k++) {
      while (numbers[k] > first + row) {
        first += ++row;
      }
      rows[k] = row;
      columns[k] = numbers[k] - first;
    }
    return new Cells(order, rows, columns);
  }

  int count() {
    return rows.length;
  }

  Cells select(int[] places) {
    int[] someRows = new int[places.length];
    int[] someColumns = new int[places.length];
    for (int k = 0; k < places.length; k++) {
      someRows[k] = rows[places[k]];
      someColumns[k] = columns[places[k]];
    }
    return new Cells(order, someRows, someColumns);
  }

  /** How often each stands in the matrix: twice, or once on the diagonal. */
  double[] copies() {
    double[] copies = new double[count()];
    for (int k = 0; k < copies.length; k++) {
      copies[k] = rows[k] == columns[k] ? 1 : 2;
    }
    return copies;
  }

  double[] read(DenseMatrix matrix) {
    double[] values = new double[count()];
    for (int k = 0; k < values.length; k++) {
      values[k] = matrix.get(rows[k], columns[k]);
    }
    return values;
  }

  /** The gradient of ⟨D, G⟩ in the cells of D, for a symmetric G. */
  double[] slopes(DenseMatrix g) {
    double[] slopes = read(g);
    for (int k = 0; k < slopes.length; k++) {
      slopes[k] *= rows[k] == columns[k] ? 1 : 2;
    }
    return slopes;
  }

  /** The symmetric matrix D with these values in the cells, and 0 elsewhere. */
  DenseMatrix matrix(double[] values) {
    double[] all = new double[order * order];
    for (int k = 0; k < values.length; k++) {
      if (values[k] != 0) {
        all[rows[k] * order + columns[k]] = values[k];
        all[columns[k] * order + rows[k]] = values[k];
      }
    }
    return new DenseMatrix(order, order, all);
  }

  /** D A, for that matrix D. */
  DenseMatrix times(double[] values, double[][] a) {
    if (isDense(Vectors.nonzeros(values))) {
      return matrix(values).times(DenseMatrix.ofAny(a));
    }
    double[][] product = new double[order][a[0].length];
    addTimes(values, a, product);
    return DenseMatrix.ofAny(product);
  }

  private void addTimes(double[] values, double[][] a, double[][] product) {
    for (int k = 0; k < values.length; k++) {
      if (values[k] != 0) {
        Vectors.addTo(product[rows[k]], values[k], a[columns[k]]);
        if (rows[k] != columns[k]) {
          Vectors.addTo(product[columns[k]], values[k], a[rows[k]]);
        }
      }
    }
  }

  /**
   * D ↦ ADA on the cells, for a symmetric A. The scratch, of A's size, spares each product fresh
   * memory, which can cost more than the arithmetic.
   */
  UnaryOperator<double[]> sandwich(DenseMatrix a, double[][] scratch) {
    if (isDense(count())) {
      return values -> read(a.times(matrix(values)).times(a));
    }
    double[][] rowsOfA = a.toRows();
    return values -> {
      Arrays.stream(scratch).forEach(row -> Arrays.fill(row, 0));
      addTimes(values, rowsOfA, scratch);
      transpose(scratch);
      return Vectors.of(count(), k -> Vectors.dot(scratch[rows[k]], rowsOfA[columns[k]]));
    };
  }

  private static void transpose(double[][] square) {
    for (int i = 0; i < square.length; i++) {
      for (int j = 0; j < i; j++) {
        double entry = square[i][j];
        square[i][j] = square[j][i];
        square[j][i] = entry;
      }
    }
  }

  /** A Bᵀ in the cells. */
  double[] ofProduct(DenseMatrix a, DenseMatrix b) {
    if (isDense(count())) {
      return read(DenseMatrix.product(a, false, b, true));
    }
    int width = a.columns();
    return Vectors.of(
        count(),
        k -> Vectors.dot(a.values(), rows[k] * width, b.values(), columns[k] * width, width));
  }

  /** The second derivative of ½ tr(ADAD) in each cell of D, for a symmetric A. */
  double[] diagonalOfSandwich(DenseMatrix a) {
    return Vectors.of(
        count(),
        k -> {
          double between = a.get(rows[k], columns[k]);
          return rows[k] == columns[k]
              ? between * between
              : 2 * (a.get(rows[k], rows[k]) * a.get(columns[k], columns[k]) + between * between);
        });
  }

  private boolean isDense(int cells) {
    return 2L * COST_BY_ROWS * cells > (long) order * order;
  }
}
