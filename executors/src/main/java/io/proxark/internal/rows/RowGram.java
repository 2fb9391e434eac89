package io.proxark.internal.rows;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.Metric;
import io.proxark.internal.newton.Overlaps;
import org.jspecify.annotations.Nullable;

/**
 * The inner products Σ_j w_j·z_ij·z_kj between standardized rows z, without forming them. They are
 * (x_i − m)ᵀF(x_k − m) plus the w of the intercept, where m are the centres and F = w/scale². So a
 * move in one row costs only that row's entries.
 */
final class RowGram implements Overlaps {
  /** The multiply-adds of a matrix product that take as long as one entry of a sweep. */
  private static final double FLOPS_PER_ENTRY = 80;

  /** The entries of a formed matrix that a sweep passes in the same time. */
  private static final double FORMED_PER_ENTRY = 8;

  /** x·√F. */
  private final SparseMatrix rows;

  /** x_iᵀF m. */
  private final double[] alongCentre;

  /** mᵀF m, and the intercept's w. */
  private final double shared;

  private final double[] diagonal;

  /** The most numbers that a formed matrix may have. */
  private final double room;

  /** Moves start from zero, so single precision serves them. Its range holds multiples of this. */
  private final double unit;

  private float @Nullable [][] formed;
  private float @Nullable [] values;

  static RowGram of(SparseMatrix rows, Standardization units, double[] w, double room) {
    double[] roots = Vectors.over(Vectors.map(w, Math::sqrt), units.scales());
    double[] centre = Vectors.times(roots, units.centres());
    double[] values = new double[rows.indices().length];
    double largest = Math.sqrt(w[w.length - 1] + Double.MIN_NORMAL);
    for (int k = 0; k < values.length; k++) {
      values[k] = rows.values()[k] * roots[rows.indices()[k]];
      largest = Math.abs(values[k]) > largest ? Math.abs(values[k]) : largest;
    }
    SparseMatrix scaled =
        new SparseMatrix(rows.rows(), rows.columns(), rows.starts(), rows.indices(), values);
    return new RowGram(
        scaled, scaled.apply(centre), Vectors.dot(centre, centre) + w[w.length - 1], room, largest);
  }

  private RowGram(
      SparseMatrix rows, double[] alongCentre, double shared, double room, double unit) {
    this.unit = unit;
    this.rows = rows;
    this.alongCentre = alongCentre;
    this.shared = shared;
    this.room = room;
    this.diagonal = Vectors.of(rows.rows(), this::square);
  }

  private double square(int i) {
    int from = rows.starts()[i];
    double own = Vectors.dot(rows.values(), from, rows.values(), from, rows.starts()[i + 1] - from);
    return Math.max(own - 2 * alongCentre[i] + shared, Metric.FLOOR * shared + Double.MIN_NORMAL);
  }

  @Override
  public double[] diagonal() {
    return diagonal;
  }

  @Override
  public double[] apply(double[] u) {
    double[] product = rows.apply(rows.adjoint(u));
    double sum = Vectors.sum(u);
    double common = shared * sum - Vectors.dot(alongCentre, u);
    for (int i = 0; i < product.length; i++) {
      product[i] += common - sum * alongCentre[i];
    }
    return product;
  }

  @Override
  public Overlaps restrict(int[] terms) {
    RowGram part =
        new RowGram(rows.selectRows(terms), Vectors.select(alongCentre, terms), shared, room, unit);
    float[][] known = formed;
    part.formed = known == null ? null : floats(terms.length, (i, k) -> known[terms[i]][terms[k]]);
    return part;
  }

  private static float[][] floats(int order, DenseMatrix.Entries entries) {
    float[][] matrix = new float[order][order];
    for (int i = 0; i < order; i++) {
      for (int k = 0; k < order; k++) {
        matrix[i][k] = (float) entries.at(i, k);
      }
    }
    return matrix;
  }

  @Override
  public Moves moves(double sweeps) {
    int order = rows.rows();
    double entries = (double) order * order;
    double saved = sweeps * (rows.size() - entries / FORMED_PER_ENTRY);
    if (formed == null && entries <= room && saved > entries * rows.columns() / FLOPS_PER_ENTRY) {
      DenseMatrix own = Gram.ofColumns(SparseMatrix.transposeOf(rows));
      formed =
          floats(
              order,
              (i, k) -> (own.get(i, k) + shared - alongCentre[i] - alongCentre[k]) / (unit * unit));
    }
    if (formed != null) {
      return new FormedMoves(formed, unit * unit);
    }
    if (values == null) {
      values = new float[rows.indices().length];
      for (int k = 0; k < values.length; k++) {
        values[k] = (float) (rows.values()[k] / unit);
      }
    }
    return new Totals(values);
  }

  /** The parts of {@link #apply}, for z and for u. Each column has both in one cache line. */
  private final class Totals implements Moves {
    private final int[] starts = rows.starts();
    private final int[] indices = rows.indices();
    private final float[] entries;
    private final float[] totals = new float[2 * rows.columns()];
    private final double[] sums = new double[2];
    private final double[] common = new double[2];

    Totals(float[] entries) {
      this.entries = entries;
    }

    @Override
    public double slope(int i, double share) {
      float ofZ = 0;
      float ofU = 0;
      for (int k = starts[i], end = starts[i + 1]; k < end; k++) {
        int at = 2 * indices[k];
        ofZ += entries[k] * totals[at];
        ofU += entries[k] * totals[at + 1];
      }
      return unit * unit * (ofZ + share * ofU)
          + common[0]
          + share * common[1]
          - (sums[0] + share * sums[1]) * alongCentre[i];
    }

    @Override
    public void move(int i, double ofZ, double ofU) {
      float inZ = (float) ofZ;
      float inU = (float) ofU;
      for (int k = starts[i], end = starts[i + 1]; k < end; k++) {
        int at = 2 * indices[k];
        float entry = entries[k];
        totals[at] += inZ * entry;
        totals[at + 1] += inU * entry;
      }
      sums[0] += ofZ;
      sums[1] += ofU;
      common[0] += ofZ * (shared - alongCentre[i]);
      common[1] += ofU * (shared - alongCentre[i]);
    }
  }
}
