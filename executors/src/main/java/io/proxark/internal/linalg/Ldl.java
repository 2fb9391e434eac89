package io.proxark.internal.linalg;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The pattern of K = LDLᵀ for sparse quasi-definite matrices, which any order can factor without
 * pivoting (Vanderbei). The last nodes may be a border: it is not eliminated, and ends as the Schur
 * complement.
 */
public final class Ldl implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A pivot is at least this share of the terms that cancelled in it. Less would be rounding. */
  private static final double LEAST_PIVOT = 1e-15;

  private final int eliminated;
  private final int[] order;

  /** By column, in the order of elimination: its rows below the diagonal. */
  private final int[] starts;

  private final int[] indices;

  /** For each entry below the diagonal of an eliminated column, its two nodes. */
  private final int[] rowNodes;

  private final int[] columnNodes;

  /** By row: the eliminated columns with an entry in it, and where that entry is. */
  private final int[] rowStarts;

  private final int[] rowColumns;
  private final int[] rowPlaces;

  /** Where each of the given entries goes. */
  private final int[] places;

  /**
   * None if a factor would take more than that many products.
   *
   * @param rowOf with {@code columnOf}, the entries of either triangle; those at one place add up.
   *     None may join two nodes of the border
   */
  public static Optional<Ldl> of(
      int size, int eliminated, int[] rowOf, int[] columnOf, double mostWork) {
    SparseMatrix.Builder edges = new SparseMatrix.Builder();
    for (int k = 0; k < rowOf.length; k++) {
      if (rowOf[k] != columnOf[k]) {
        edges.add(rowOf[k], columnOf[k], 1);
        edges.add(columnOf[k], rowOf[k], 1);
      }
    }
    SparseMatrix both = edges.build(size, size);
    int[][] graph = new int[size][];
    Arrays.setAll(
        graph, i -> Arrays.copyOfRange(both.indices(), both.starts()[i], both.starts()[i + 1]));
    return MinimumDegree.order(graph, eliminated, mostWork)
        .map(order -> new Ldl(graph, eliminated, order, rowOf, columnOf));
  }

  private Ldl(int[][] graph, int eliminated, int[] order, int[] rowOf, int[] columnOf) {
    int size = graph.length;
    this.eliminated = eliminated;
    this.order = order;
    int[] position = new int[size];
    for (int k = 0; k < size; k++) {
      position[order[k]] = k;
    }
    int[][] columns = fill(graph, position);
    starts = new int[size + 1];
    Arrays.setAll(starts, j -> j == 0 ? 0 : columns[j - 1].length);
    Arrays.parallelPrefix(starts, Math::addExact);
    indices = Arrays.stream(columns).flatMapToInt(Arrays::stream).toArray();
    rowNodes = Arrays.stream(indices, 0, starts[eliminated]).map(i -> order[i]).toArray();
    columnNodes = new int[rowNodes.length];
    rowStarts = new int[size + 1];
    for (int j = 0; j < eliminated; j++) {
      for (int p = starts[j]; p < starts[j + 1]; p++) {
        columnNodes[p] = order[j];
        rowStarts[indices[p] + 1]++;
      }
    }
    Arrays.parallelPrefix(rowStarts, Integer::sum);
    rowColumns = new int[rowStarts[size]];
    rowPlaces = new int[rowStarts[size]];
    int[] next = rowStarts.clone();
    for (int j = 0; j < eliminated; j++) {
      for (int p = starts[j]; p < starts[j + 1]; p++) {
        rowColumns[next[indices[p]]] = j;
        rowPlaces[next[indices[p]]++] = p;
      }
    }
    places = new int[rowOf.length];
    for (int k = 0; k < places.length; k++) {
      int j = Math.min(position[rowOf[k]], position[columnOf[k]]);
      int i = Math.max(position[rowOf[k]], position[columnOf[k]]);
      places[k] =
          i == j ? rowNodes.length + order[j] : starts[j] + Arrays.binarySearch(columns[j], i);
    }
  }

  /** A column has its own entries and those of its children in the elimination tree. */
  private int[][] fill(int[][] graph, int[] position) {
    int[][] columns = new int[graph.length][];
    List<List<int[]>> children =
        Stream.<List<int[]>>generate(ArrayList::new).limit(graph.length).toList();
    int[] marks = new int[graph.length];
    for (int j = 0; j < graph.length; j++) {
      IntStream.Builder rows = IntStream.builder();
      children.get(j).add(Arrays.stream(graph[order[j]]).map(i -> position[i]).toArray());
      for (int[] child : children.get(j)) {
        for (int i : child) {
          if (i > j && marks[i] <= j) {
            marks[i] = j + 1;
            rows.add(i);
          }
        }
      }
      int[] column = rows.build().sorted().toArray();
      columns[j] = column;
      // Nothing is passed on through the border, so each of its columns is told directly.
      int parents = column.length > 0 && column[0] < eliminated ? 1 : column.length;
      for (int k = 0; j < eliminated && k < parents; k++) {
        children.get(column[k]).add(column);
      }
    }
    return columns;
  }

  /** The numbers in a factor. */
  public int size() {
    return rowNodes.length + order.length;
  }

  /** The number of nodes on the border. */
  public int border() {
    return order.length - eliminated;
  }

  /**
   * Factors the entries plus a diagonal.
   *
   * @param diagonal by node; off the border nonzero, with the sign that each pivot is to have
   */
  public Factor factor(double[] entries, double[] diagonal) {
    double[] values = new double[size()];
    for (int k = 0; k < places.length; k++) {
      values[places[k]] += entries[k];
    }
    double[] column = new double[order.length];
    double[] pivots = new double[eliminated];
    for (int j = 0; j < eliminated; j++) {
      int node = order[j];
      double pivot = values[rowNodes.length + node] + diagonal[node];
      double terms = Math.abs(pivot);
      for (int r = rowStarts[j], end = rowStarts[j + 1]; r < end; r++) {
        double term = addUpdate(values, pivots, r, column);
        pivot -= term;
        terms += Math.abs(term);
      }
      double least = diagonal[node] < 0 ? -LEAST_PIVOT * terms : LEAST_PIVOT * terms;
      pivots[j] = (diagonal[node] < 0 ? pivot > least : pivot < least) ? least : pivot;
      double inverse = 1 / pivots[j];
      values[rowNodes.length + node] = inverse;
      for (int p = starts[j], end = starts[j + 1]; p < end; p++) {
        values[p] = (values[p] - column[indices[p]]) * inverse;
        column[indices[p]] = 0;
      }
    }
    return new Factor(values, 0);
  }

  /** The factor that {@link Factor#write} has put there. */
  public Factor read(double[] store, int offset) {
    return new Factor(store, offset);
  }

  /** Adds what entry r of the rows takes from its column. Gives what it takes from the diagonal. */
  private double addUpdate(double[] values, double[] pivots, int r, double[] column) {
    int k = rowColumns[r];
    int at = rowPlaces[r];
    double multiple = values[at] * pivots[k];
    for (int p = at + 1, end = starts[k + 1]; p < end; p++) {
      column[indices[p]] += multiple * values[p];
    }
    return multiple * values[at];
  }

  /** L by columns, and then D⁻¹ by node. A solve is one flat loop, as most columns are short. */
  public final class Factor {
    private final double[] values;
    private final int offset;

    private Factor(double[] values, int offset) {
      this.values = values;
      this.offset = offset;
    }

    public void write(double[] store, int at) {
      System.arraycopy(values, offset, store, at, size());
    }

    /** b ← L⁻¹b. Its border is then the Schur complement's right side. */
    public double[] forward(double[] b) {
      for (int p = 0; p < rowNodes.length; p++) {
        b[rowNodes[p]] -= values[offset + p] * b[columnNodes[p]];
      }
      return b;
    }

    /**
     * D⁻¹f, and 0 on the border. For answers f and g of forward, gᵀD⁻¹f is their product by K⁻¹.
     */
    public double[] divide(double[] f) {
      double[] x = Arrays.copyOfRange(values, offset + rowNodes.length, offset + size());
      for (int i = 0; i < x.length; i++) {
        x[i] *= f[i];
      }
      return x;
    }

    /** From an answer of forward, the solution that has these values on the border. */
    public double[] backward(double[] f, double[] border) {
      double[] x = divide(f);
      System.arraycopy(border, 0, x, eliminated, border());
      for (int p = rowNodes.length - 1; p >= 0; p--) {
        x[columnNodes[p]] -= values[offset + p] * x[rowNodes[p]];
      }
      return x;
    }

    /** Adds the Schur complement to these rows of a lower triangle that is packed by rows. */
    public void addComplement(int[] rows, double[] triangle) {
      double[] own = offset == 0 ? values : Arrays.copyOfRange(values, offset, offset + size());
      double[] pivots = new double[eliminated];
      for (int k = 0; k < eliminated; k++) {
        pivots[k] = 1 / own[rowNodes.length + order[k]];
      }
      double[] column = new double[order.length];
      for (int j = eliminated; j < order.length; j++) {
        int row = rows[j - eliminated];
        for (int r = rowStarts[j]; r < rowStarts[j + 1]; r++) {
          triangle[row * (row + 3) / 2] -= addUpdate(own, pivots, r, column);
        }
        for (int p = starts[j]; p < starts[j + 1]; p++) {
          int other = rows[indices[p] - eliminated];
          int i = Math.max(row, other);
          triangle[i * (i + 1) / 2 + Math.min(row, other)] -=
              (row == other ? 2 : 1) * column[indices[p]];
          column[indices[p]] = 0;
        }
      }
    }
  }
}
