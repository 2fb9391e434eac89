package io.proxark.internal.data;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Weighted means and sums of squared deviations of columns. Sums are taken around a value from the
 * data, so a large mean costs no digits and a constant column has a spread of exactly 0.
 */
public record Moments(double weight, double[] means, double[] squares) implements Serializable {
  static Moments of(Matrix matrix, IntToDoubleFunction weights) {
    Sums sums = new Sums(matrix.columns());
    int first = 0;
    for (Matrix tile : TiledMatrix.tilesOf(matrix)) {
      int at = first;
      double[] rowWeights = Vectors.of(tile.rows(), i -> weights.applyAsDouble(at + i));
      if (tile instanceof DenseMatrix dense) {
        sums.addDense(dense, rowWeights);
      } else {
        tile.forEach((i, j, value) -> sums.add(j, rowWeights[i], value));
      }
      for (double weight : rowWeights) {
        sums.total += weight;
      }
      first += tile.rows();
    }
    return sums.moments();
  }

  /** Chan's update. A column that one side lacks is zero there. */
  Moments merge(Moments later) {
    int width = Math.max(means.length, later.means.length);
    Moments both =
        new Moments(
            weight + later.weight, Arrays.copyOf(means, width), Arrays.copyOf(squares, width));
    for (int j = 0; j < width; j++) {
      boolean present = j < later.means.length;
      both.absorb(
          j, weight, later.weight, present ? later.means[j] : 0, present ? later.squares[j] : 0);
    }
    return both;
  }

  private void absorb(
      int j, double ownWeight, double otherWeight, double otherMean, double otherSquares) {
    if (otherWeight > 0) {
      double share = otherWeight / (ownWeight + otherWeight);
      double step = otherMean - means[j];
      means[j] = ownWeight == 0 ? otherMean : means[j] + share * step;
      squares[j] += otherSquares + (ownWeight == 0 ? 0 : ownWeight * share * step * step);
    }
  }

  /** The standard deviation, with the sum of the weights as divisor. */
  public double deviation(int column) {
    return Math.sqrt(squares[column] / weight);
  }

  private static final class Sums {
    private final double[] origins;
    private final double[] stored;
    private final double[] firstPowers;
    private final double[] secondPowers;
    private double total;

    Sums(int width) {
      origins = new double[width];
      stored = new double[width];
      firstPowers = new double[width];
      secondPowers = new double[width];
    }

    void add(int j, double weight, double value) {
      if (stored[j] == 0) {
        origins[j] = value;
      }
      double step = value - origins[j];
      stored[j] += weight;
      firstPowers[j] += weight * step;
      secondPowers[j] += weight * step * step;
    }

    void addDense(DenseMatrix tile, double[] weights) {
      int width = tile.columns();
      double[] row = new double[width];
      boolean anchored = IntStream.range(0, width).allMatch(j -> stored[j] > 0);
      for (int i = 0; i < tile.rows(); i++) {
        double weight = weights[i];
        System.arraycopy(tile.values(), i * width, row, 0, width);
        if (anchored) {
          addAnchored(row, weight);
        } else {
          for (int j = 0; j < width; j++) {
            add(j, weight, row[j]);
          }
          anchored = weight > 0;
        }
      }
    }

    /** {@link #add} once every origin is set: no branch and one index, so the JIT vectorizes it. */
    private void addAnchored(double[] row, double weight) {
      for (int j = 0; j < row.length; j++) {
        row[j] -= origins[j];
        stored[j] += weight;
      }
      for (int j = 0; j < row.length; j++) {
        firstPowers[j] += weight * row[j];
        secondPowers[j] += weight * row[j] * row[j];
      }
    }

    Moments moments() {
      Moments moments = new Moments(total, new double[stored.length], new double[stored.length]);
      for (int j = 0; j < stored.length; j++) {
        if (stored[j] > 0) {
          double shift = firstPowers[j] / stored[j];
          moments.means[j] = origins[j] + shift;
          moments.squares[j] = Math.max(0, secondPowers[j] - shift * firstPowers[j]);
          moments.absorb(j, stored[j], total - stored[j], 0, 0);
        }
      }
      return moments;
    }
  }
}
