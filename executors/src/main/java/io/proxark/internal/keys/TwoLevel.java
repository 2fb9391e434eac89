package io.proxark.internal.keys;

import io.proxark.internal.linalg.ApproximateCholesky;
import io.proxark.internal.linalg.BlockDiagonal;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.Metric;
import io.proxark.internal.rows.Standardization;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Preconditions the complement by each held level's own block, plus the exact matrix on a few
 * coarse directions: the shared coefficients, and each term with all its levels moving as one.
 * Those nearly cancel one another, which no single level can see. Where the complement is a sparse
 * Laplacian, an approximate factor of that stands for the large keys' own blocks.
 */
final class TwoLevel {
  /** Up to this many shared variables are coarse directions; of more, only the intercepts. */
  private static final int MOST_SHARED = 256;

  /**
   * Absorbed effects have directions that change nothing. This share of a row's curvature keeps
   * rounding out of those.
   */
  private static final double FLAT = 1e-10;

  private final Standardization units;
  private final double weight;
  private final double least;
  private final @Nullable SparseSchur graph;

  /** The last factor of the graph, and the shifts that it was made with. */
  private @Nullable ApproximateCholesky factored;

  private double[] factoredWith = {};
  private final int[] ofSlot;
  private final double[] scales;
  private final BlockDiagonal levels;
  private final double[] diagonal;

  /** By output, and then by feature, term and intercept. */
  private final DenseMatrix coarse;

  /** For each variable, its coarse direction, or −1; and how far a unit of that moves it. */
  private final int[] directions;

  private final double[] reaches;

  private static int features(Layout layout, int outputs) {
    return layout.first() * outputs <= MOST_SHARED ? layout.first() : 0;
  }

  /** A block's part of what the constructor takes. */
  static double[] sums(OwnLevels owned) {
    Complement complement = new Complement(owned);
    return Stream.of(
            complement.diagonal(),
            complement.onLevels(Nests.APART),
            complement.coarse(features(owned.question.layout(), owned.outputs)))
        .reduce(Vectors::concat)
        .orElseThrow();
  }

  TwoLevel(KeyedLoss.Spec spec, double[] sums, @Nullable SparseSchur formed) {
    Layout layout = spec.layout();
    units = spec.loss().units();
    weight = spec.weight();
    least = spec.prior().isFlat() ? FLAT * spec.curvature() : 0;
    graph = formed != null && formed.isLaplacian() ? formed : null;
    int outputs = units.outputs();
    ofSlot = layout.variables(outputs);
    scales = Vectors.of(ofSlot.length, slot -> units.scales()[ofSlot[slot] % units.width()]);
    BlockDiagonal shape = Nests.APART.zeros(layout, outputs);
    int end = 2 * units.size() + shape.values().length;
    levels = shape.with(Vectors.times(1 / weight, Arrays.copyOfRange(sums, 2 * units.size(), end)));
    diagonal = units.hessianDiagonal(1 / weight, sums);

    int features = features(layout, outputs);
    int width = features + layout.firstTerm(layout.keys()) + 1;
    int[] slots =
        IntStream.range(0, width * outputs).map(v -> v % width * outputs + v / width).toArray();
    Standardization few =
        new Standardization(
            Vectors.of(width, j -> j < features ? units.centres()[j] : 0),
            Vectors.of(width, j -> j < features ? units.scales()[j] : 1),
            outputs);
    coarse =
        few.hessian(
            1 / weight,
            DenseMatrix.square(Arrays.copyOfRange(sums, end, sums.length))
                .principal(slots)
                .values(),
            Columns.all(slots.length).indices());

    int[] terms = layout.termsOfColumns();
    directions = new int[units.size()];
    reaches = Vectors.filled(units.size(), 1);
    for (int v = 0; v < directions.length; v++) {
      int j = v % units.width();
      int own =
          j == units.width() - 1
              ? width - 1
              : j >= layout.first() ? features + terms[j - layout.first()] : j < features ? j : -1;
      directions[v] = own < 0 ? -1 : v / units.width() * width + own;
      diagonal[v] = own < 0 ? diagonal[v] : Math.max(0, coarse.get(directions[v], directions[v]));
    }
    for (int slot = 0; slot < ofSlot.length; slot++) {
      reaches[ofSlot[slot]] = scales[slot];
      diagonal[ofSlot[slot]] = Math.max(0, levels.get(slot, slot)) / (scales[slot] * scales[slot]);
    }
  }

  double[] diagonal() {
    return diagonal;
  }

  /** An approximate inverse on these variables, once additions have given them this diagonal. */
  UnaryOperator<double[]> inverse(int[] free, double[] whole) {
    double[] full = Vectors.with(Vectors.filled(units.size(), LevelPrior.RIGID), free, whole);
    double[] added =
        Vectors.of(
            full.length, v -> least + Math.max(Metric.FLOOR * full[v], full[v] - diagonal[v]));
    UnaryOperator<double[]> ofGraph = ofGraph(added);
    BlockDiagonal ofLevels =
        levels.inverse(
            Vectors.of(ofSlot.length, slot -> added[ofSlot[slot]] * scales[slot] * scales[slot]));
    double[] shifts = restrict(Vectors.times(added, reaches));
    // A term with no held level is no direction at all.
    int[] used = Vectors.where(shifts.length, k -> shifts[k] > 0);
    // With a unit diagonal, so that a rigid direction cannot swamp the others.
    double[] sizes =
        Vectors.of(
            used.length,
            k -> Math.sqrt(Math.max(0, coarse.get(used[k], used[k])) + shifts[used[k]]));
    Cholesky factor =
        Cholesky.ofSemidefinite(
            DenseMatrix.of(
                used.length,
                used.length,
                (k, l) -> k == l ? 1 : coarse.get(used[k], used[l]) / (sizes[k] * sizes[l])));
    return residual -> {
      double[] r = Vectors.with(new double[full.length], free, residual);
      double[] moves =
          Vectors.with(
              new double[shifts.length],
              used,
              Vectors.over(
                  factor.solve(Vectors.over(Vectors.select(restrict(r), used), sizes)), sizes));
      double[] step =
          Vectors.of(
              r.length,
              v -> directions[v] < 0 ? r[v] / full[v] : reaches[v] * moves[directions[v]]);
      double[] slopes = Vectors.times(Vectors.select(r, ofSlot), scales);
      double[] own = ofLevels.apply(slopes);
      if (graph != null) {
        double[] joined = ofGraph.apply(Vectors.with(new double[full.length], ofSlot, slopes));
        Arrays.setAll(
            own,
            slot ->
                Arrays.binarySearch(graph.columns(), ofSlot[slot]) < 0
                    ? weight * joined[ofSlot[slot]]
                    : own[slot]);
      }
      for (int slot = 0; slot < own.length; slot++) {
        step[ofSlot[slot]] += scales[slot] * own[slot];
      }
      return Vectors.select(step, free);
    };
  }

  /**
   * In the units of the data. A factor serves while no shift has changed by more than a factor of
   * 2.
   */
  private UnaryOperator<double[]> ofGraph(double[] added) {
    if (graph == null) {
      return UnaryOperator.identity();
    }
    double[] shifts =
        Vectors.of(added.length, j -> weight * added[j] * Math.pow(units.scales()[j], 2));
    if (factored == null
        || Arrays.stream(ofSlot)
            .anyMatch(j -> shifts[j] > 2 * factoredWith[j] || 2 * shifts[j] < factoredWith[j])) {
      factored = new ApproximateCholesky(graph.links(), graph.diagonal(), shifts);
      factoredWith = shifts;
    }
    return factored::solve;
  }

  private double[] restrict(double[] slopes) {
    double[] sums = new double[coarse.rows()];
    for (int v : Vectors.where(slopes.length, j -> directions[j] >= 0)) {
      sums[directions[v]] += reaches[v] * slopes[v];
    }
    return sums;
  }
}
