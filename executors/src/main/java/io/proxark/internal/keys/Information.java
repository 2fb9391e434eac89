package io.proxark.internal.keys;

import io.proxark.internal.linalg.Vectors;

/**
 * Sums over the levels of one key, from which follow the slopes of Laplace's criterion in the
 * covariance Σ = D⁻¹ of its terms. With C the covariance of a level's b given the data, F = D − DCD
 * and r = Db, the slope is F − r rᵀ/dispersion + drift, and the expected curvature tr(F δ F δ).
 *
 * @param pairs the entries (i, j) of Σ that are estimated, with i ≤ j. One off the diagonal has the
 *     unit 1/√2 on both sides, so that a vector of them has the length of its matrix
 * @param ridges by term, its D
 * @param sums by pair the freedom F, the squares and the drift; and then the curvatures
 */
public record Information(int[][] pairs, double[] ridges, int outputs, double[] sums) {
  static Information empty(int[][] pairs, double[] ridges, int outputs) {
    return new Information(pairs, ridges, outputs, new double[pairs.length * (pairs.length + 3)]);
  }

  /** How much of its pair's entry a coordinate holds. */
  public static double unit(int[] pair) {
    return pair[0] == pair[1] ? 1 : Math.sqrt(2);
  }

  /** A level with the coefficients that begin here, and this covariance, which it overwrites. */
  void add(double[] b, int at, double[] covariance) {
    int size = ridges.length * outputs;
    for (int k = 0; k < size; k++) {
      for (int l = 0; l < size; l++) {
        covariance[k * size + l] =
            ridges[k / outputs]
                * ((k == l ? 1 : 0) - ridges[l / outputs] * covariance[k * size + l]);
      }
    }
    int count = pairs.length;
    for (int p = 0; p < count; p++) {
      for (int c = 0; c < outputs; c++) {
        int i = pairs[p][0] * outputs + c;
        int j = pairs[p][1] * outputs + c;
        sums[p] += unit(pairs[p]) * covariance[i * size + j];
        for (int q = 0; q <= p; q++) {
          for (int d = 0; d < outputs; d++) {
            int k = pairs[q][0] * outputs + d;
            int l = pairs[q][1] * outputs + d;
            double both =
                covariance[i * size + k] * covariance[j * size + l]
                    + covariance[i * size + l] * covariance[j * size + k];
            sums[(3 + p) * count + q] += unit(pairs[p]) * unit(pairs[q]) * both / 2;
          }
        }
      }
    }
    addProducts(count, 1, b, b, at);
  }

  /**
   * A level whose b would move by this factor times these, were they pulled by the determinant's
   * slope in η.
   */
  void addDrift(double factor, double[] moves, double[] b, int at) {
    addProducts(2 * pairs.length, factor, moves, b, at);
  }

  private void addProducts(int first, double factor, double[] a, double[] b, int at) {
    for (int p = 0; p < pairs.length; p++) {
      for (int c = 0; c < outputs; c++) {
        int i = at + pairs[p][0] * outputs + c;
        int j = at + pairs[p][1] * outputs + c;
        sums[first + p] +=
            factor
                * unit(pairs[p])
                * ridges[pairs[p][0]]
                * ridges[pairs[p][1]]
                * (a[i] * b[j] + a[j] * b[i])
                / 2;
      }
    }
  }

  public double freedom(int pair) {
    return sums[pair];
  }

  public double slope(int pair, double dispersion) {
    return sums[pair]
        - Vectors.ratio(sums[pairs.length + pair], dispersion)
        + sums[2 * pairs.length + pair];
  }

  public double curvature(int pair, int other) {
    return sums[(3 + Math.max(pair, other)) * pairs.length + Math.min(pair, other)];
  }
}
