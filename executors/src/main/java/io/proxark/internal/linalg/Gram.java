package io.proxark.internal.linalg;

import io.proxark.spi.LinearOperator;
import java.util.Arrays;

/** Accumulates Σ w·a aᵀ: dense rows in panels through BLAS level 3, sparse rows entry by entry. */
public final class Gram {
  /** A scattered update costs about this many multiply-adds of the panel kernel. */
  private static final int SCATTER_COST = 25;

  private final int order;
  private final double[] lower;
  private final int panelHeight;
  private final long expectedRows;
  private double[] panel = new double[0];
  private int panelRows;
  private long rowsSoFar;

  /** Whether the upper triangle holds a part of the sum. */
  private boolean spilled;

  public Gram(int order) {
    this(order, 0);
  }

  /** For at least so many dense rows, whose cost then chooses the kernels from the start. */
  public Gram(int order, long expectedRows) {
    this.order = order;
    this.expectedRows = expectedRows;
    this.lower = new double[Math.multiplyExact(order, order)];
    this.panelHeight = Math.max(512, order);
  }

  /** AᵀA. An operator whose entries cannot be read is probed, one column at a time. */
  public static DenseMatrix ofColumns(LinearOperator operator) {
    int order = operator.columns();
    LinearOperator source = operator instanceof Transposed flipped ? flipped.readable() : operator;
    if (source instanceof Matrix matrix) {
      Gram gram = new Gram(order);
      Matrix.RowReader reader = matrix.reader(Columns.all(order));
      int[] positions = new int[order];
      double[] values = new double[order];
      for (int i = 0; i < matrix.rows(); i++) {
        gram.add(1, positions, values, reader.read(i, positions, values));
      }
      return gram.matrix();
    }
    DenseMatrix gram = DenseMatrix.zeros(order, order);
    for (int j = 0; j < order; j++) {
      double[] unit = new double[order];
      unit[j] = 1;
      System.arraycopy(operator.adjoint(operator.apply(unit)), 0, gram.values(), j * order, order);
    }
    return gram;
  }

  /** Σ weights_k·a_k a_kᵀ over the rows a_k, for weights ≥ 0. The result is exactly symmetric. */
  public static DenseMatrix ofRows(DenseMatrix matrix, double[] weights) {
    int order = matrix.columns();
    Gram gram = new Gram(order);
    int[] positions = Columns.all(order).indices();
    for (int k = 0; k < weights.length; k++) {
      if (weights[k] != 0) {
        gram.add(weights[k], positions, matrix.row(k), order);
      }
    }
    return gram.matrix();
  }

  /** Adds weight·a aᵀ, weight ≥ 0, for the entries of a at ascending positions. */
  public void add(double weight, int[] positions, double[] values, int count) {
    if ((long) SCATTER_COST * count * count <= (long) order * order) {
      addEntries(weight, positions, values, count);
      return;
    }
    int start = nextRow();
    double root = Math.sqrt(weight);
    if (count == order) {
      for (int k = 0; k < count; k++) {
        panel[start + k] = root * values[k];
      }
      return;
    }
    Arrays.fill(panel, start, start + order, 0);
    for (int k = 0; k < count; k++) {
      panel[start + positions[k]] = root * values[k];
    }
  }

  void addEntries(double weight, int[] positions, double[] values, int count) {
    for (int k = 0; k < count; k++) {
      double factor = weight * values[k];
      int start = positions[k] * order;
      for (int l = 0; l <= k; l++) {
        lower[start + positions[l]] += factor * values[l];
      }
    }
  }

  /** Adds factor·values to one row at other positions, and so to that column. */
  void addAcross(double factor, int row, int[] positions, double[] values) {
    // Whichever triangle they fall in, since a column's entries lie far apart.
    spilled = true;
    for (int k = 0, start = row * order; k < positions.length; k++) {
      lower[start + positions[k]] += factor * values[k];
    }
  }

  void addBlock(int[] positions, DenseMatrix block) {
    for (int k = 0; k < positions.length; k++) {
      for (int l = 0; l <= k; l++) {
        lower[positions[k] * order + positions[l]] += block.get(k, l);
      }
    }
  }

  /**
   * Adds weight·a aᵀ for a_k = values[from + columns_k], with ones after the last of the ascending
   * columns.
   */
  public void add(double weight, double[] values, int from, int[] columns) {
    int start = nextRow();
    double root = Math.sqrt(weight);
    double[] target = panel;
    int count = columns.length;
    if (count > 0 && columns[count - 1] == count - 1) {
      System.arraycopy(values, from, target, start, count);
      for (int k = start, end = root == 1 ? start : start + count; k < end; k++) {
        target[k] *= root;
      }
    } else {
      for (int k = 0; k < count; k++) {
        target[start + k] = root * values[from + columns[k]];
      }
    }
    for (int k = count; k < order; k++) {
      target[start + k] = root;
    }
  }

  /** The same for each a = ((row, last) − origin, 1) of a tile. */
  public void addAround(double[] origin, Strip tile, double[] last, double[] weights) {
    for (int i = 0; i < tile.rows(); i++) {
      addAround(origin, tile.values(), tile.start(i), last[i], Math.sqrt(weights[i]));
    }
  }

  private void addAround(double[] origin, double[] values, int from, double last, double root) {
    int start = nextRow();
    double[] target = panel;
    int count = order - 2;
    for (int k = 0; k < count; k++) {
      target[start + k] = root * (values[from + k] - origin[k]);
    }
    target[start + count] = root * (last - origin[count]);
    target[start + count + 1] = root;
  }

  /** Makes room in the panel, and returns where the row starts. */
  private int nextRow() {
    if (panelRows == panelHeight) {
      flush();
    }
    if (panelRows * order == panel.length) {
      panel = Arrays.copyOf(panel, order * Math.min(panelHeight, 4 * panelRows + 32));
    }
    return panelRows++ * order;
  }

  private void flush() {
    if (panelRows > 0 && order > 0) {
      rowsSoFar += panelRows;
      Blas.forFlops((double) order * order * Math.max(rowsSoFar, expectedRows))
          .syrk(order, panelRows, panel, lower);
    }
    panelRows = 0;
  }

  /** The sum of whole rows, as the given rows and columns of a larger matrix. */
  public SparseSymmetric within(int largerOrder, int[] rows) {
    flush();
    return SparseSymmetric.of(largerOrder, rows, lower);
  }

  /** The sum, with both triangles filled. Nothing may be added afterwards. */
  public DenseMatrix matrix() {
    flush();
    for (int i = 0; i < order; i++) {
      for (int j = 0; j < i; j++) {
        lower[i * order + j] += spilled ? lower[j * order + i] : 0;
        lower[j * order + i] = lower[i * order + j];
      }
    }
    spilled = false;
    return new DenseMatrix(order, order, lower);
  }
}
