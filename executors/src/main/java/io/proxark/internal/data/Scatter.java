package io.proxark.internal.data;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Strip;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The weighted means of the features and, last, of the label less the offset, with the sums of
 * products of their deviations. The normal equations of least squares follow from these.
 */
public record Scatter(double weight, double[] means, DenseMatrix products) implements Serializable {
  private static final double LEAST_STORED = 0.25;

  /** Of rows without weight, whatever their width. */
  private static final Scatter EMPTY = new Scatter(0, new double[0], DenseMatrix.zeros(0, 0));

  /** Null for rows that are mostly zeros, whose products are cheaper one by one. */
  static @Nullable Scatter of(Examples examples) {
    int width = examples.features().columns();
    if (examples.features().size() < LEAST_STORED * examples.count() * width) {
      return null;
    }
    List<Part> parts = parts(examples);
    double weight = parts.stream().mapToDouble(Part::weight).sum();
    if (weight == 0) {
      return EMPTY;
    }
    // Around these a large mean costs no digits, and a constant column is exactly 0.
    double[] origin = Collections.max(parts, Comparator.comparingDouble(Part::weight)).means();
    Gram gram = new Gram(width + 2, examples.count());
    for (Part part : parts) {
      gram.addAround(origin, part.rows(), part.targets(), part.weights());
    }
    return centred(weight, origin, gram.matrix());
  }

  private static List<Part> parts(Examples examples) {
    List<Part> parts = new ArrayList<>();
    int first = 0;
    for (Matrix tile : TiledMatrix.tilesOf(examples.features())) {
      double weight =
          examples.weights() == null
              ? tile.rows()
              : Vectors.sum(examples.weights(first, tile.rows()));
      parts.add(new Part(examples, tile, first, weight));
      first += tile.rows();
    }
    return parts;
  }

  /** A tile, which begins at that row of its block, with the sum of its weights. */
  private record Part(Examples block, Matrix tile, int first, double weight) {
    /** Dense, and as wide as the block. */
    Strip rows() {
      int width = block.features().columns();
      Strip own = Strip.of(tile);
      if (own != null && own.columns() == width) {
        return own;
      }
      double[] values = new double[tile.rows() * width];
      tile.forEach((i, j, value) -> values[i * width + j] += value);
      return new Strip(tile.rows(), width, values, 0);
    }

    double[] weights() {
      return block.weights(first, tile.rows());
    }

    double[] targets() {
      double[] labels = Arrays.copyOfRange(block.labels(), first, first + tile.rows());
      return block.offsets() == null
          ? labels
          : Vectors.of(labels.length, i -> labels[i] - block.offset(first + i));
    }

    double[] means() {
      return Vectors.concat(
          Moments.of(rows(), (from, count) -> weights()).means(),
          Moments.of(targets(), weights()).means());
    }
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

  /**
   * The error of a product, as a share of its two columns' lengths. A sum over n rows loses about
   * √n roundings (Higham and Mary), and a mean is known to one rounding of itself.
   */
  public double rounding(long rows) {
    double[] offCentre =
        Vectors.of(
            means.length,
            j -> products.get(j, j) == 0 ? 0 : means[j] / Math.sqrt(products.get(j, j) / weight));
    return Math.ulp(1.0) * (Math.sqrt((double) rows) + Vectors.maxAbs(offCentre));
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
