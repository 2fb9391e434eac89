package io.proxark.internal.rows;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.newton.Overlaps;

/** Moves on a formed matrix. Each row is an array, so that Java adds them with vector code. */
final class FormedMoves implements Overlaps.Moves {
  private final float[][] rows;
  private final double unit;

  /** Of the moves since the last coast. They are small, so single precision serves them. */
  private final float[] recent;

  private final double[] earlier;
  private final double[] lead;

  /** The matrix is the unit times these rows. */
  FormedMoves(float[][] rows, double unit) {
    this.rows = rows;
    this.unit = unit;
    this.recent = new float[rows.length];
    this.earlier = new double[rows.length];
    this.lead = new double[rows.length];
  }

  static float[][] floats(int order, DenseMatrix.Entries entries) {
    float[][] matrix = new float[order][order];
    for (int i = 0; i < order; i++) {
      for (int k = 0; k < order; k++) {
        matrix[i][k] = (float) entries.at(i, k);
      }
    }
    return matrix;
  }

  @Override
  public double slope(int i) {
    return unit * (earlier[i] + recent[i]);
  }

  @Override
  public void move(int i, double step) {
    add(recent, (float) step, rows[i]);
  }

  @Override
  public void coast(double gain, double share) {
    for (int k = 0; k < lead.length; k++) {
      double whole = lead[k] + gain * recent[k];
      earlier[k] += recent[k] + share * whole;
      lead[k] = (1 - share) * whole;
      recent[k] = 0;
    }
  }

  private static void add(float[] sum, float factor, float[] row) {
    for (int k = 0; k < sum.length; k++) {
      sum[k] += factor * row[k];
    }
  }
}
