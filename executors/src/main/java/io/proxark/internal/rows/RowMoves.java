package io.proxark.internal.rows;

import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.Overlaps;
import java.util.Arrays;

/**
 * Moves on {@link CentredRows}, each of which costs only that row's entries. They start from zero,
 * so single precision serves them, and twice as many totals stay in the cache.
 */
final class RowMoves implements Overlaps.Moves {
  /** Some rows times √F, on the columns that they use. The unit divides them and their products. */
  record Rows(
      int[] starts,
      int[] indices,
      float[] entries,
      int width,
      double[] alongCentre,
      double shared,
      double square) {
    static Rows of(CentredRows all, int[] chosen) {
      SparseMatrix x = all.x();
      double unit = all.unit();
      int[] starts = x.starts(chosen);
      int[] indices = new int[starts[chosen.length]];
      float[] entries = new float[indices.length];
      int[] places = new int[x.columns() + 1];
      double[] factors = Vectors.times(1 / unit, all.roots());
      for (int i = 0; i < chosen.length; i++) {
        for (int k = starts[i], from = x.starts()[chosen[i]]; k < starts[i + 1]; k++, from++) {
          indices[k] = x.indices()[from];
          entries[k] = (float) (x.values()[from] * factors[indices[k]]);
          places[indices[k] + 1] = 1;
        }
      }
      Arrays.parallelPrefix(places, Integer::sum);
      Arrays.setAll(indices, k -> places[indices[k]]);
      double square = unit * unit;
      return new Rows(
          starts,
          indices,
          entries,
          places[x.columns()],
          Vectors.of(chosen.length, i -> all.alongCentre()[chosen[i]] / square),
          all.shared() / square,
          square);
    }
  }

  private final Rows rows;

  /** Σ y_i·row_i, then Σ y_i, and then Σ y_i·(shared − alongCentre_i). */
  private final float[] totals;

  private final float[] earlier;
  private final float[] lead;

  RowMoves(Rows rows) {
    this.rows = rows;
    this.totals = new float[rows.width + 2];
    this.earlier = new float[totals.length];
    this.lead = new float[totals.length];
  }

  @Override
  public double slope(int i) {
    int[] indices = rows.indices;
    float[] entries = rows.entries;
    int k = rows.starts[i];
    int last = rows.starts[i + 1] - 1;
    float even = 0;
    float odd = 0;
    for (; k < last; k += 2) {
      even += entries[k] * totals[indices[k]];
      odd += entries[k + 1] * totals[indices[k + 1]];
    }
    even += k == last ? entries[k] * totals[indices[k]] : 0;
    double ofCentre = totals[rows.width + 1] - totals[rows.width] * rows.alongCentre[i];
    return rows.square * (ofCentre + even + odd);
  }

  @Override
  public void move(int i, double step) {
    int[] indices = rows.indices;
    float[] entries = rows.entries;
    float factor = (float) step;
    for (int k = rows.starts[i], end = rows.starts[i + 1]; k < end; k++) {
      totals[indices[k]] += factor * entries[k];
    }
    totals[rows.width] += factor;
    totals[rows.width + 1] += (float) (step * (rows.shared - rows.alongCentre[i]));
  }

  @Override
  public void coast(double gain, double share) {
    float ofRecent = (float) gain;
    float handed = (float) share;
    for (int k = 0; k < totals.length; k++) {
      float whole = lead[k] + ofRecent * (totals[k] - earlier[k]);
      totals[k] += handed * whole;
      earlier[k] = totals[k];
      lead[k] = whole - handed * whole;
    }
  }
}
