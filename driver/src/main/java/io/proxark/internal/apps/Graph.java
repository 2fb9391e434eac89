package io.proxark.internal.apps;

import io.proxark.internal.graph.Component;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Certificate;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;

/** S and L for each component of a graph, in that component's units. */
public record Graph(List<Component> components, List<Parts> parts) {
  public int order() {
    return order(components);
  }

  static int order(List<Component> components) {
    return components.stream().mapToInt(Component::order).sum();
  }

  /** S, in the user's units. */
  public SparseMatrix sparse() {
    return whole(Parts::sparse);
  }

  /** L, in the user's units. */
  public SparseMatrix lowRank() {
    return whole(Parts::lowRank);
  }

  /** Entries that are not finite stay, so that a run which diverged can still be shown. */
  private SparseMatrix whole(Function<Parts, DenseMatrix> which) {
    int n = order();
    int[][] columns = new int[n][];
    double[][] values = new double[n][];
    for (int k = 0; k < parts.size(); k++) {
      Component own = components.get(k);
      for (int i = 0; i < own.order(); i++) {
        double[] row = own.unscaled(which.apply(parts.get(k)), i);
        int[] support = Vectors.support(row);
        columns[own.variables()[i]] = Arrays.stream(support).map(j -> own.variables()[j]).toArray();
        values[own.variables()[i]] = Vectors.select(row, support);
      }
    }
    int[] starts = new int[n + 1];
    for (int i = 0; i < n; i++) {
      starts[i + 1] = starts[i] + columns[i].length;
    }
    return new SparseMatrix(
        n,
        n,
        starts,
        Arrays.stream(columns).flatMapToInt(Arrays::stream).toArray(),
        ModelRun.join(List.of(values)));
  }

  /** The diagonal of a definite S has no zero. */
  public static long edges(SparseMatrix sparse) {
    return (sparse.size() - sparse.rows()) / 2;
  }

  /** −S_ij/√(S_ii·S_jj) where S has an entry, and 0 on the diagonal. */
  public static SparseMatrix partialCorrelations(SparseMatrix sparse) {
    double[] diagonal = new double[sparse.rows()];
    sparse.forEach((i, j, entry) -> diagonal[i] += i == j ? entry : 0);
    DoubleStream.Builder values = DoubleStream.builder();
    sparse.forEach(
        (i, j, entry) -> values.add(i == j ? 0 : -entry / Math.sqrt(diagonal[i] * diagonal[j])));
    return new SparseMatrix(
        sparse.rows(), sparse.rows(), sparse.starts(), sparse.indices(), values.build().toArray());
  }

  /** With the duality gap between its objective and a lower bound. */
  static Certificate certificate(double objective, double bound, int order) {
    return new Certificate(objective, Math.abs(objective - bound) / size(objective, order), 0, 0);
  }

  /**
   * The objective shifts by n·log c when C is scaled by c, so it counts only within limits of n.
   */
  static double size(double objective, int order) {
    return Vectors.clamp(Math.abs(objective), 1e-3 * order, order);
  }
}
