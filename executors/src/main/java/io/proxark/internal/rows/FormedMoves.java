package io.proxark.internal.rows;

import io.proxark.internal.newton.Overlaps;

/** Moves on a formed matrix. Each row is an array, so that Java adds them with vector code. */
final class FormedMoves implements Overlaps.Moves {
  private final float[][] rows;
  private final double unit;
  private final float[] ofZ;
  private final float[] ofU;

  /** The matrix is the unit times these rows. */
  FormedMoves(float[][] rows, double unit) {
    this.rows = rows;
    this.unit = unit;
    this.ofZ = new float[rows.length];
    this.ofU = new float[rows.length];
  }

  @Override
  public double slope(int i, double share) {
    return unit * (ofZ[i] + share * ofU[i]);
  }

  @Override
  public void move(int i, double inZ, double inU) {
    add(ofZ, (float) inZ, rows[i]);
    add(ofU, (float) inU, rows[i]);
  }

  private static void add(float[] sum, float factor, float[] row) {
    for (int k = 0; k < sum.length; k++) {
      sum[k] += factor * row[k];
    }
  }
}
