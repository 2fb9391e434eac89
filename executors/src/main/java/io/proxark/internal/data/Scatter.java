package io.proxark.internal.data;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Strip;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The weighted means of the features and, last, of the label less the offset, with the sums of
 * products of their deviations. The normal equations of least squares follow from these.
 */
public record Scatter(double weight, double[] means, DenseMatrix products) implements Serializable {
  /** Of rows without weight, whatever their width. */
  private static final Scatter EMPTY = new Scatter(0, new double[0], DenseMatrix.zeros(0, 0));

  /** Null unless all rows are dense, and equally long. */
  static @Nullable Scatter of(Examples examples) {
    int width = examples.features().columns();
    List<Matrix> tiles = TiledMatrix.tilesOf(examples.features());
    if (!tiles.stream().allMatch(tile -> Strip.of(tile) != null && tile.columns() == width)) {
      return null;
    }
    double[] origin = origin(examples);
    if (origin.length == 0) {
      return EMPTY;
    }
    Gram gram = new Gram(width + 2);
    double weight = 0;
    int row = 0;
    for (Matrix tile : tiles) {
      Strip dense = requireNonNull(Strip.of(tile));
      for (int i = 0; i < dense.rows(); i++, row++) {
        weight += examples.weight(row);
        gram.addAround(
            examples.weight(row), dense.values(), dense.start(i), target(examples, row), origin);
      }
    }
    return centred(weight, origin, gram.matrix());
  }

  private static double target(Examples examples, int row) {
    return examples.labels()[row] - examples.offset(row);
  }

  /**
   * The means of the first tile that has weight; none if no tile has. Around them a large mean
   * costs no digits, and a constant column is exactly 0.
   */
  private static double[] origin(Examples examples) {
    int first = 0;
    for (Matrix tile : TiledMatrix.tilesOf(examples.features())) {
      int at = first;
      double[] weights = Vectors.of(tile.rows(), i -> examples.weight(at + i));
      if (Vectors.sum(weights) > 0) {
        double[] targets = Vectors.of(tile.rows(), i -> target(examples, at + i));
        return Vectors.concat(
            Moments.of(tile, i -> weights[i]).means(), Moments.of(targets, weights).means());
      }
      first += tile.rows();
    }
    return new double[0];
  }

  /** From the products around the origin, whose last column is that of ones. */
  private static Scatter centred(double weight, double[] origin, DenseMatrix around) {
    int order = origin.length;
    double[] sums = around.row(order);
    double[] shifts = Vectors.of(order, j -> sums[j] / weight);
    return new Scatter(
        weight,
        Vectors.plus(origin, shifts),
        DenseMatrix.of(
            order, order, (i, j) -> around.get(i, j) - weight * (shifts[i] * shifts[j])));
  }

  /** Chan's update. Null if the widths differ. */
  @Nullable Scatter merge(Scatter later) {
    if (weight == 0 || later.weight == 0) {
      return weight == 0 ? later : this;
    } else if (means.length != later.means.length) {
      return null;
    }
    double share = later.weight / (weight + later.weight);
    double[] steps = Vectors.minus(later.means, means);
    return new Scatter(
        weight + later.weight,
        Vectors.plus(means, share, steps),
        DenseMatrix.of(
            means.length,
            means.length,
            (i, j) ->
                products.get(i, j)
                    + later.products.get(i, j)
                    + weight * share * (steps[i] * steps[j])));
  }

  /** The number of features. */
  public int width() {
    return Math.max(0, means.length - 1);
  }

  Moments ofFeatures() {
    return new Moments(
        weight,
        Arrays.copyOf(means, width()),
        Vectors.of(width(), j -> Math.max(0, products.get(j, j))));
  }
}
