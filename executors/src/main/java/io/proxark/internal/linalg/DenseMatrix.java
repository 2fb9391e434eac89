package io.proxark.internal.linalg;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A row-major matrix. */
public record DenseMatrix(int rows, int columns, double[] values) implements Matrix {
  public DenseMatrix {
    if (values.length != (long) rows * columns) {
      throw new IllegalArgumentException(values.length + " values for " + rows + " x " + columns);
    }
  }

  public static DenseMatrix zeros(int rows, int columns) {
    return new DenseMatrix(rows, columns, new double[Math.multiplyExact(rows, columns)]);
  }

  /** Gives the entry at a row and a column. */
  @FunctionalInterface
  public interface Entries {
    double at(int row, int column);
  }

  public static DenseMatrix of(int rows, int columns, Entries entries) {
    DenseMatrix matrix = zeros(rows, columns);
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        matrix.values[i * columns + j] = entries.at(i, j);
      }
    }
    return matrix;
  }

  /** A copy of rows of finite numbers. */
  public static DenseMatrix of(double[][] rows) {
    for (int i = 0; i < rows.length; i++) {
      Checks.finite("row " + i, rows[i]);
    }
    return ofAny(rows);
  }

  /** A copy of rows that may hold NaN or infinities. */
  public static DenseMatrix ofAny(double[][] rows) {
    int width = rows.length == 0 ? 0 : rows[0].length;
    for (int i = 0; i < rows.length; i++) {
      require(
          rows[i].length == width,
          "row {} has {} entries, but row 0 has {}",
          i,
          rows[i].length,
          width);
    }
    DenseMatrix matrix = zeros(rows.length, width);
    for (int i = 0; i < rows.length; i++) {
      System.arraycopy(rows[i], 0, matrix.values, i * width, width);
    }
    return matrix;
  }

  public static DenseMatrix copyOf(Matrix matrix) {
    DenseMatrix copy = zeros(matrix.rows(), matrix.columns());
    matrix.forEach((i, j, value) -> copy.add(i, j, value));
    return copy;
  }

  /** The square matrix with these entries. */
  public static DenseMatrix square(double[] values) {
    int order = (int) Math.round(Math.sqrt(values.length));
    return new DenseMatrix(order, order, values);
  }

  public static boolean isSquare(int length) {
    long order = Math.round(Math.sqrt(length));
    return order * order == length;
  }

  public double get(int row, int column) {
    return values[row * columns + column];
  }

  public void add(int row, int column, double value) {
    values[row * columns + column] += value;
  }

  public double[] row(int row) {
    return Arrays.copyOfRange(values, row * columns, (row + 1) * columns);
  }

  public DenseMatrix selectRows(int[] chosen) {
    DenseMatrix copy = zeros(chosen.length, columns);
    for (int k = 0; k < chosen.length; k++) {
      System.arraycopy(values, chosen[k] * columns, copy.values, k * columns, columns);
    }
    return copy;
  }

  @Override
  public double[][] toRows() {
    return IntStream.range(0, rows).mapToObj(this::row).toArray(double[][]::new);
  }

  public double[] diagonal() {
    return Vectors.of(Math.min(rows, columns), i -> get(i, i));
  }

  public DenseMatrix transpose() {
    return of(columns, rows, (i, j) -> get(j, i));
  }

  /** (A + Aᵀ)/2. */
  public DenseMatrix symmetricPart() {
    double[] mean = new double[values.length];
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j <= i; j++) {
        double entry = (get(i, j) + get(j, i)) / 2;
        mean[i * rows + j] = entry;
        mean[j * rows + i] = entry;
      }
    }
    return new DenseMatrix(rows, rows, mean);
  }

  /** The rows and columns at these indices. */
  public DenseMatrix principal(int[] indices) {
    return of(indices.length, indices.length, (i, j) -> get(indices[i], indices[j]));
  }

  /** A + factor·B. */
  public DenseMatrix plus(double factor, DenseMatrix other) {
    return new DenseMatrix(rows, columns, Vectors.plus(values, factor, other.values));
  }

  /** A + shift·I. */
  public DenseMatrix shifted(double shift) {
    DenseMatrix sum = new DenseMatrix(rows, columns, values.clone());
    for (int i = 0; i < rows; i++) {
      sum.add(i, i, shift);
    }
    return sum;
  }

  /** A B. */
  public DenseMatrix times(DenseMatrix other) {
    return product(this, false, other, false);
  }

  /** op(A) op(B), where op transposes if its flag is set. */
  public static DenseMatrix product(DenseMatrix a, boolean flipA, DenseMatrix b, boolean flipB) {
    return product(a, flipA, b, flipB, 1);
  }

  /** One of so many like it, whose cost together chooses the kernels. */
  public static DenseMatrix product(
      DenseMatrix a, boolean flipA, DenseMatrix b, boolean flipB, int count) {
    int inner = flipA ? a.rows : a.columns;
    DenseMatrix c = zeros(flipA ? a.columns : a.rows, flipB ? b.rows : b.columns);
    if (inner > 0 && c.size() > 0) {
      // Row-major C is column-major Cᵀ = op(B)ᵀ op(A)ᵀ.
      Blas.forFlops(2.0 * count * c.size() * inner)
          .gemm(flipB, flipA, c.columns, c.rows, inner, b.values, a.values, 0, 0, c.values);
    }
    return c;
  }

  @Override
  public long size() {
    return values.length;
  }

  Strip strip() {
    return new Strip(rows, columns, values, 0);
  }

  @Override
  public void multiply(double[] x, int @Nullable [] support, double[] out, int at) {
    strip().multiply(x, support, out, at);
  }

  @Override
  public void addAdjoint(double[] y, int at, double[] out) {
    strip().addAdjoint(y, at, out);
  }

  @Override
  public void addSquares(double[] weights, double[] out, int at) {
    strip().addSquares(weights, out, at);
  }

  @Override
  public RowReader reader(Columns chosen) {
    return strip().reader(chosen);
  }
}
