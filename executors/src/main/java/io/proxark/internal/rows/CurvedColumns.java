package io.proxark.internal.rows;

import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.penalty.Sweep;
import java.util.Arrays;

/**
 * The Hessian Zᵀ diag(h) Z of one output, held by the columns of Z = (X − 1cᵀ)/s. The centres stay
 * apart, so that sparse columns stay sparse; the intercept is an empty column with the centre −1.
 */
public final class CurvedColumns {
  /** Row k is the column of variable k, times √h/s. */
  private final SparseMatrix columns;

  /** c/s. */
  private final double[] centres;

  /** Σ h·X_k/s. */
  private final double[] sums;

  private final double total;

  /** The rows' weights, times the factor, are h. The variables are ascending. */
  public CurvedColumns(Examples rows, double factor, Standardization units, int[] variables) {
    double[] roots = Vectors.of(rows.count(), i -> Math.sqrt(factor * rows.weight(i)));
    int intercept = units.width() - 1;
    SparseMatrix.Builder entries = new SparseMatrix.Builder();
    TiledMatrix.select(
            rows.features(),
            new Columns(Arrays.stream(variables).filter(v -> v < intercept).toArray()))
        .forEach(
            (i, k, value) -> {
              if (value != 0 && roots[i] > 0) {
                entries.add(k, i, roots[i] * value / units.scales()[variables[k]]);
              }
            });
    columns = entries.build(variables.length, rows.count());
    centres =
        Vectors.of(
            variables.length,
            k ->
                variables[k] == intercept
                    ? -1
                    : units.centres()[variables[k]] / units.scales()[variables[k]]);
    sums = columns.apply(roots);
    total = Vectors.dot(roots, roots);
  }

  public double[] times(double[] v) {
    double constant = -Vectors.dot(centres, v);
    double[] product = Vectors.addTo(columns.apply(columns.adjoint(v)), constant, sums);
    return Vectors.addTo(product, -(Vectors.dot(sums, v) + constant * total), centres);
  }

  public Sweep sweep() {
    return new Sweep() {
      /** Z d is this over √h, plus the constant. */
      private final double[] sparse = new double[columns.columns()];

      private double constant;
      private double weightedSum;

      @Override
      public double slope(int j) {
        double sum = constant * sums[j] - centres[j] * (weightedSum + constant * total);
        for (int k = columns.starts()[j], end = columns.starts()[j + 1]; k < end; k++) {
          sum += columns.values()[k] * sparse[columns.indices()[k]];
        }
        return sum;
      }

      @Override
      public void move(int j, double step) {
        for (int k = columns.starts()[j], end = columns.starts()[j + 1]; k < end; k++) {
          sparse[columns.indices()[k]] += step * columns.values()[k];
        }
        weightedSum += step * sums[j];
        constant -= step * centres[j];
      }
    };
  }
}
