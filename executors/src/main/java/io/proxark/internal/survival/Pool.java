package io.proxark.internal.survival;

import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;

/** Σ r and Σ r·x of some rows. */
final class Pool {
  double risk;
  final double[] moments;

  Pool(double[] both) {
    risk = both[0];
    moments = Arrays.copyOfRange(both, 1, both.length);
  }

  /** A row with these entries. */
  void add(double own, int[] positions, double[] values, int count) {
    risk += own;
    add(own, positions, values, count, moments);
  }

  static void add(double factor, int[] positions, double[] values, int count, double[] sum) {
    if (count == sum.length) {
      Vectors.addTo(sum, factor, values);
    } else {
      for (int k = 0; k < count; k++) {
        sum[positions[k]] += factor * values[k];
      }
    }
  }

  double[] mean() {
    return Vectors.times(risk > 0 ? 1 / risk : 0, moments);
  }

  void absorb(Pool other) {
    risk += other.risk;
    Vectors.addTo(moments, 1, other.moments);
    other.scale(0);
  }

  void scale(double factor) {
    if (factor != 1) {
      risk *= factor;
      Arrays.setAll(moments, j -> factor * moments[j]);
    }
  }
}
