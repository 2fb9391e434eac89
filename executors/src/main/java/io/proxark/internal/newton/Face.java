package io.proxark.internal.newton;

import io.proxark.internal.function.Chain;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;

/**
 * The region around a point without fused runs in which the penalty is smooth: its signs, its
 * bounds and the order of linked neighbours stay as they are.
 */
final class Face {
  private final CoefficientPenalty penalty;
  private final double[] floor;
  private final double[] ceiling;
  private final int[] variables;

  /** The Hessian of g on the face is diag(diagonal) − Σ_groups w wᵀ, w being {@code radial}. */
  private final double[] diagonal;

  private final double[] radial;

  Face(CoefficientPenalty penalty, double[] x) {
    this.penalty = penalty;
    double[] norms = Vectors.of(penalty.groups().length, g -> penalty.norm(penalty.groups()[g], x));
    floor = penalty.lower().clone();
    ceiling = penalty.upper().clone();
    for (int j = 0; j < x.length; j++) {
      boolean kinked =
          penalty.groupOf()[j] < 0 ? penalty.l1()[j] > 0 : norms[penalty.groupOf()[j]] == 0;
      if (kinked) {
        floor[j] = x[j] >= 0 ? Math.max(floor[j], 0) : floor[j];
        ceiling[j] = x[j] <= 0 ? Math.min(ceiling[j], 0) : ceiling[j];
      }
    }
    variables = Vectors.where(x.length, j -> isInside(j, x[j]));
    diagonal = Vectors.select(penalty.l2(), variables);
    radial = new double[variables.length];
    for (int k = 0; k < variables.length; k++) {
      int j = variables[k];
      if (penalty.groupOf()[j] >= 0) {
        double norm = norms[penalty.groupOf()[j]];
        double bend = penalty.l1()[j] * penalty.l1()[j] / norm;
        diagonal[k] += bend;
        radial[k] = bend * x[j] / Math.sqrt(norm);
      }
    }
  }

  /** The variables that are free to move both ways. */
  int[] variables() {
    return variables;
  }

  boolean isInside(int j, double value) {
    return value > floor[j] && value < ceiling[j];
  }

  boolean hasEdges() {
    return Arrays.stream(variables)
        .anyMatch(
            j ->
                penalty.chain().links(j)
                    || Double.isFinite(floor[j])
                    || Double.isFinite(ceiling[j]));
  }

  double[] curvatureDiagonal() {
    return diagonal;
  }

  double[] curvatureTimes(double[] v) {
    double[] along = new double[penalty.groups().length + 1];
    for (int k = 0; k < v.length; k++) {
      along[group(k) + 1] += radial[k] * v[k];
    }
    return Vectors.of(v.length, k -> diagonal[k] * v[k] - radial[k] * along[group(k) + 1]);
  }

  DenseMatrix addCurvature(DenseMatrix matrix) {
    for (int k = 0; k < variables.length; k++) {
      matrix.add(k, k, diagonal[k]);
      for (int l = 0; radial[k] != 0 && l < variables.length; l++) {
        matrix.add(k, l, group(l) == group(k) ? -radial[k] * radial[l] : 0);
      }
    }
    return matrix;
  }

  private int group(int k) {
    return penalty.groupOf()[variables[k]];
  }

  /** The step length at which the first variable reaches an edge. */
  double firstEdge(double[] x, int[] free, double[] direction) {
    double first =
        Arrays.stream(meetings(x, free, direction)).min().orElse(Double.POSITIVE_INFINITY);
    for (int k = 0; k < free.length; k++) {
      first = Math.min(first, toEdge(free[k], x[free[k]], direction[k]));
    }
    return first;
  }

  /** x + length·direction, with each variable stopped exactly on its edge. */
  double[] moved(double[] x, int[] free, double[] direction, double length) {
    double[] moved = x.clone();
    for (int k = 0; k < free.length; k++) {
      int j = free[k];
      moved[j] =
          length >= toEdge(j, x[j], direction[k])
              ? (direction[k] > 0 ? ceiling[j] : floor[j])
              : Vectors.clamp(x[j] + length * direction[k], floor[j], ceiling[j]);
    }
    double[] meetings = meetings(x, free, direction);
    for (int first = 0, last = 0; last < meetings.length; last++) {
      if (length < meetings[last]) {
        pool(moved, first, last);
        first = last + 1;
      }
    }
    return moved;
  }

  /** For each link, the step length at which its ends meet. */
  private double[] meetings(double[] x, int[] free, double[] direction) {
    Chain chain = penalty.chain();
    double[] rates =
        chain.isEmpty()
            ? chain.units()
            : Vectors.over(Vectors.with(new double[x.length], free, direction), chain.units());
    return Vectors.of(
        rates.length,
        j -> {
          double length = chain.links(j) ? chain.jump(j, x) / (rates[j] - rates[j + 1]) : 0;
          return length > 0 ? length : Double.POSITIVE_INFINITY;
        });
  }

  /** Neighbours that have met take their mean level, or that of one which an edge holds. */
  private void pool(double[] x, int first, int last) {
    double[] units = penalty.chain().units();
    int count = last - first + 1;
    double level =
        Vectors.dot(x, first, units, first, count) / Vectors.dot(units, first, units, first, count);
    for (int j = first; j <= last; j++) {
      level = isInside(j, x[j]) ? level : x[j] / units[j];
    }
    for (int j = first; j <= last && count > 1; j++) {
      x[j] = Chain.snapped(level * units[j], floor[j], ceiling[j]);
    }
  }

  private double toEdge(int j, double x, double direction) {
    return direction == 0
        ? Double.POSITIVE_INFINITY
        : ((direction > 0 ? ceiling[j] : floor[j]) - x) / direction;
  }
}
