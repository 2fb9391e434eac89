package io.proxark.internal.block;

import io.proxark.internal.function.Faceted;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.SparseSymmetric;
import java.util.Arrays;

/**
 * On a set of k variables whose sum stays, J is I − 11ᵀ/k, so the square of their mean column comes
 * off.
 */
final class FaceSum implements Faceted.Face {
  private final int order;
  private final int[] constraints;
  private final double[] x;
  private final Matrix.RowReader reader;
  private final Gram each;
  private final Gram pooled;
  private final int[] positions;
  private final double[] values;
  private final double[] sum;
  private final boolean[] touched;
  private final int[] rows;

  FaceSum(Matrix columns, Columns constraints, double[] x) {
    int m = constraints.count();
    this.order = columns.columns();
    this.constraints = constraints.indices();
    this.x = x;
    this.reader = columns.reader(constraints);
    this.each = new Gram(m);
    this.pooled = new Gram(m);
    this.positions = new int[m];
    this.values = new double[m];
    this.sum = new double[m];
    this.touched = new boolean[m];
    this.rows = new int[m];
  }

  @Override
  public void add(int from, int to, double cap, boolean keepsSum) {
    int moving = 0;
    for (int j = from; j < to; j++) {
      moving += x[j] > 0 && x[j] < cap ? 1 : 0;
    }
    int count = 0;
    for (int j = from; j < to && (moving > 1 || !keepsSum); j++) {
      if (x[j] > 0 && x[j] < cap) {
        int length = reader.read(j, positions, values);
        each.add(1, positions, values, length);
        for (int k = 0; keepsSum && k < length; k++) {
          sum[positions[k]] += values[k];
          if (!touched[positions[k]]) {
            touched[positions[k]] = true;
            rows[count++] = positions[k];
          }
        }
      }
    }
    if (count > 0) {
      Arrays.sort(rows, 0, count);
      for (int k = 0; k < count; k++) {
        values[k] = sum[rows[k]];
        sum[rows[k]] = 0;
        touched[rows[k]] = false;
      }
      pooled.add(1.0 / moving, rows, values, count);
    }
  }

  SparseSymmetric matrix() {
    return each.within(order, constraints).plus(-1, pooled.within(order, constraints));
  }
}
