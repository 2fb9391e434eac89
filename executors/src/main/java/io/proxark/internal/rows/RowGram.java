package io.proxark.internal.rows;

import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.Metric;
import io.proxark.internal.newton.Sweep;
import java.util.Optional;

/**
 * The inner products Σ_j w_j·z_ij·z_kj between standardized rows z, without forming them. They are
 * (x_i − m)ᵀF(x_k − m) plus the w of the intercept, where m are the centres and F = w/scale². So a
 * move in one row costs only that row's entries.
 */
final class RowGram {
  private final SparseMatrix rows;
  private final double[] factors;

  /** x_iᵀF m. */
  private final double[] alongCentre;

  /** mᵀF m, and the intercept's w. */
  private final double shared;

  RowGram(SparseMatrix rows, Standardization units, double[] w) {
    this.rows = rows;
    factors = Vectors.over(Vectors.over(w, units.scales()), units.scales());
    double[] centre = Vectors.times(factors, units.centres());
    alongCentre = rows.apply(centre);
    shared = Vectors.dot(centre, units.centres()) + w[w.length - 1];
  }

  Metric metric() {
    double[] diagonal = Vectors.of(rows.rows(), this::square);
    return new Metric.Products(diagonal, this::times, () -> Optional.of(new Moves().sweep()), null);
  }

  private double square(int i) {
    double own = 0;
    for (int k = rows.starts()[i]; k < rows.starts()[i + 1]; k++) {
      own += rows.values()[k] * rows.values()[k] * factors[rows.indices()[k]];
    }
    return Math.max(own - 2 * alongCentre[i] + shared, Metric.FLOOR * shared + Double.MIN_NORMAL);
  }

  private double[] times(double[] u) {
    double[] product = rows.apply(Vectors.times(factors, rows.adjoint(u)));
    double sum = Vectors.sum(u);
    double common = shared * sum - Vectors.dot(alongCentre, u);
    for (int i = 0; i < product.length; i++) {
      product[i] += common - sum * alongCentre[i];
    }
    return product;
  }

  /** The parts of that product, for a u that grows one row at a time. */
  private final class Moves {
    private final int[] starts = rows.starts();
    private final int[] indices = rows.indices();
    private final double[] values = rows.values();
    private final double[] total = new double[factors.length];
    private double sum;
    private double common;

    Sweep sweep() {
      return new Sweep(this::slope, this::move);
    }

    private double slope(int i) {
      double own = 0;
      for (int k = starts[i], end = starts[i + 1]; k < end; k++) {
        own += values[k] * total[indices[k]];
      }
      return own + common - sum * alongCentre[i];
    }

    private void move(int i, double step) {
      for (int k = starts[i], end = starts[i + 1]; k < end; k++) {
        total[indices[k]] += step * values[k] * factors[indices[k]];
      }
      sum += step;
      common += step * (shared - alongCentre[i]);
    }
  }
}
