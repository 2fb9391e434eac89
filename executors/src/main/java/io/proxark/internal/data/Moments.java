package io.proxark.internal.data;

import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Hybrid;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Pattern;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Strip;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Weighted means and sums of squared deviations of columns. Sums are taken around a value from the
 * data, so a large mean costs no digits and a constant column has a spread of exactly 0.
 */
public record Moments(double weight, double[] means, double[] squares) implements Serializable {
  /** Gives the weights of so many rows. */
  public interface RowWeights {
    double[] of(int first, int count);
  }

  public static Moments of(Matrix matrix, RowWeights weights) {
    Sums sums = new Sums(matrix.columns());
    int first = 0;
    for (Matrix tile : TiledMatrix.tilesOf(matrix)) {
      double[] rowWeights = weights.of(first, tile.rows());
      double before = sums.total;
      Strip dense = Strip.of(tile);
      if (dense != null) {
        sums.addDense(dense, Columns.all(dense.columns()).indices(), rowWeights);
      } else if (tile instanceof Hybrid both) {
        sums.addDense(both.numbers(), both.places(), rowWeights);
        sums.addSparse((SparseMatrix) Pattern.spelledOut(both.rest()), rowWeights, before);
      } else if (Pattern.spelledOut(tile) instanceof SparseMatrix sparse) {
        sums.count(rowWeights, 0);
        sums.addSparse(sparse, rowWeights, before);
      } else {
        tile.forEach((i, j, value) -> sums.add(j, rowWeights[i], value));
        sums.count(rowWeights, 0);
      }

      first += tile.rows();
    }
    return sums.moments();
  }

  /** Of one column; the weights are null if all are 1. */
  static Moments of(double[] column, double @Nullable [] weights) {
    Sums sums = new Sums(1);
    for (int i = 0; i < column.length; i++) {
      double weight = weights == null ? 1 : weights[i];
      sums.add(0, weight, column[i]);
      sums.total += weight;
    }
    return sums.moments();
  }

  /** Of a column that has one value in the same rows. */
  Moments ofConstant(double value) {
    return new Moments(weight, new double[] {value}, new double[1]);
  }

  /** Of single columns in the same rows. */
  static Moments sideBySide(Moments... columns) {
    return new Moments(
        columns[0].weight,
        Vectors.of(columns.length, j -> columns[j].means[0]),
        Vectors.of(columns.length, j -> columns[j].squares[0]));
  }

  /** Chan's update. A column that one side lacks is zero there. */
  public Moments merge(Moments later) {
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

  /** For each column, side by side in one cache line: its origin, Σ w, Σ w·step and Σ w·step². */
  private static final class Sums {
    private final double[] sums;
    private double total;

    Sums(int width) {
      sums = new double[Math.multiplyExact(4, width)];
    }

    void add(int j, double weight, double value) {
      int at = 4 * j;
      if (sums[at + 1] == 0 && weight > 0) {
        sums[at] = value;
      }
      addAround(at, weight, value);
    }

    private void addAround(int at, double weight, double value) {
      double step = value - sums[at];
      sums[at + 1] += weight;
      sums[at + 2] += weight * step;
      sums[at + 3] += weight * step * step;
    }

    /**
     * Adds to the total in the columns' own order, so that a full column's weight equals it
     * exactly.
     */
    void count(double[] weights, int from) {
      for (int i = from; i < weights.length; i++) {
        total += weights[i];
      }
    }

    /**
     * Only a tile that outweighs all before it sets origins, since the test could not be predicted.
     * A column that is zero throughout such a tile has a spread too large to need one.
     */
    void addSparse(SparseMatrix tile, double[] weights, double before) {
      boolean anchors = total > 2 * before;
      for (int i = 0; i < tile.rows(); i++) {
        addRow(tile, i, weights[i], anchors);
      }
    }

    private void addRow(SparseMatrix tile, int row, double weight, boolean anchors) {
      for (int k = tile.starts()[row], end = tile.starts()[row + 1]; k < end; k++) {
        if (anchors) {
          add(tile.indices()[k], weight, tile.values()[k]);
        } else {
          addAround(4 * tile.indices()[k], weight, tile.values()[k]);
        }
      }
    }

    /** The tile's columns stand at these places. */
    void addDense(Strip tile, int[] places, double[] weights) {
      int gap = Arrays.stream(places).allMatch(j -> sums[4 * j + 1] > 0) ? tile.rows() / 4 : 0;
      for (int i = 0; i < gap; i++) {
        addFour(tile, places, weights, i, gap);
      }
      count(weights, 4 * gap);
      for (int i = 4 * gap; i < tile.rows(); i++) {
        for (int j = 0; j < tile.columns(); j++) {
          add(places[j], weights[i], tile.values()[tile.start(i) + j]);
        }
      }
    }

    /** {@link #add} for four whole rows that lie {@code gap} apart, once every origin is set. */
    private void addFour(Strip tile, int[] places, double[] weights, int row, int gap) {
      double[] a = tile.values();
      int width = tile.columns();
      int start = tile.start(row);
      int apart = gap * width;
      double w0 = weights[row];
      double w1 = weights[row + gap];
      double w2 = weights[row + 2 * gap];
      double w3 = weights[row + 3 * gap];
      double weight = (w0 + w1) + (w2 + w3);
      total += weight;
      for (int j = 0; j < width; j++) {
        int at = 4 * places[j];
        double origin = sums[at];
        double d0 = a[start + j] - origin;
        double d1 = a[start + apart + j] - origin;
        double d2 = a[start + 2 * apart + j] - origin;
        double d3 = a[start + 3 * apart + j] - origin;
        sums[at + 1] += weight;
        sums[at + 2] += (w0 * d0 + w1 * d1) + (w2 * d2 + w3 * d3);
        sums[at + 3] += (w0 * d0 * d0 + w1 * d1 * d1) + (w2 * d2 * d2 + w3 * d3 * d3);
      }
    }

    Moments moments() {
      int width = sums.length / 4;
      Moments moments = new Moments(total, new double[width], new double[width]);
      for (int j = 0; j < width; j++) {
        double stored = sums[4 * j + 1];
        if (stored > 0) {
          double shift = sums[4 * j + 2] / stored;
          moments.means[j] = sums[4 * j] + shift;
          moments.squares[j] = Math.max(0, sums[4 * j + 3] - shift * sums[4 * j + 2]);
          moments.absorb(j, stored, total - stored, 0, 0);
        }
      }
      return moments;
    }
  }
}
