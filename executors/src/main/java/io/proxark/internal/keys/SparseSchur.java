package io.proxark.internal.keys;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The Schur complement with its entries, for one output, where few pairs of held levels share an
 * own one. Its large keys then make the Laplacian of a graph. Products with it take no round.
 *
 * @param border by each column of the {@link #border(Layout)}, its entries in all columns
 * @param diagonal by column, for the others
 * @param links their entries below the diagonal
 */
public record SparseSchur(int[] columns, DenseMatrix border, double[] diagonal, SparseMatrix links)
    implements Serializable {
  /** A key with at most so many columns touches most others, and is kept dense. */
  private static final int SMALL_KEY = 64;

  /** The shared columns, and those of small keys. */
  public static int[] border(Layout layout) {
    return Vectors.where(
        layout.width(),
        j -> j < layout.first() || j == layout.width() - 1 || isSmall(layout, layout.keyOf(j)));
  }

  private static boolean isSmall(Layout layout, int key) {
    return layout.terms()[key] * layout.held()[key] <= SMALL_KEY;
  }

  /** How many links an arranged block would list, before equal ones are added up. */
  public static double count(Examples block, Layout layout) {
    SparseMatrix held = requireNonNull(block.sides().held());
    int[] codes = block.sides().keys().get(0).codes();
    int terms = layout.terms()[layout.own()];
    int[] seen = new int[layout.width()];
    Arrays.stream(border(layout)).forEach(j -> seen[j] = -1);
    double pairs = 0;
    for (int row = 0, touched = 0; row < codes.length; row++) {
      touched = row > 0 && codes[row] == codes[row - 1] ? touched : 0;
      for (int k = held.starts()[row], inRow = 0; k < held.starts()[row + 1]; k++) {
        int column = held.indices()[k];
        if (seen[column] >= 0) {
          pairs += inRow++;
          pairs +=
              codes[row] >= 0 && seen[column] != codes[row] + 1 ? (double) terms * touched++ : 0;
          seen[column] = codes[row] + 1;
        }
      }
    }
    return pairs;
  }

  /** A block's part. */
  static SparseSchur of(OwnLevels owned) {
    Layout layout = owned.question.layout();
    int width = layout.width();
    int[] columns = border(layout);
    int[] places = new int[width];
    Arrays.fill(places, -1);
    IntStream.range(0, columns.length).forEach(k -> places[columns[k]] = k);
    DenseMatrix border = DenseMatrix.zeros(columns.length, width);
    double[] diagonal = new double[width];
    SparseMatrix.Builder links = new SparseMatrix.Builder();
    Crossing.Sum sum =
        (weight, slots, values, count) -> {
          for (int k = 0; k < count; k++) {
            double factor = weight * values[k];
            if (places[slots[k]] >= 0) {
              for (int l = 0, at = places[slots[k]] * width; l < count; l++) {
                border.values()[at + slots[l]] += factor * values[l];
              }
              continue;
            }
            diagonal[slots[k]] += factor * values[k];
            for (int l = 0; l < k; l++) {
              if (places[slots[l]] < 0) {
                links.add(slots[k], slots[l], factor * values[l]);
              }
            }
          }
        };
    Crossing.ofAll(owned)
        .addTo(sum, (weight, slots, values, count) -> sum.add(-weight, slots, values, count));
    return new SparseSchur(columns, border, diagonal, links.build(width, width));
  }

  SparseSchur plus(SparseSchur other) {
    SparseMatrix.Builder both = new SparseMatrix.Builder();
    links.forEach(both::add);
    other.links.forEach(both::add);
    return new SparseSchur(
        columns,
        border.plus(1, other.border),
        Vectors.plus(diagonal, other.diagonal),
        both.build(diagonal.length, diagonal.length));
  }

  /** S v, in the units of the data. */
  double[] times(double[] v) {
    double[] product = border.adjoint(Vectors.select(v, columns));
    for (int j = 0; j < v.length; j++) {
      double sum = diagonal[j] * v[j];
      for (int k = links.starts()[j]; k < links.starts()[j + 1]; k++) {
        sum += links.values()[k] * v[links.indices()[k]];
        product[links.indices()[k]] += links.values()[k] * v[j];
      }
      product[j] += sum;
    }
    double[] ofBorder = border.apply(v);
    IntStream.range(0, columns.length).forEach(k -> product[columns[k]] = ofBorder[k]);
    return product;
  }

  /** Whether it is like a Laplacian: links of the other sign, as slopes make them, weigh little. */
  boolean isLaplacian() {
    return Vectors.sum(links.values()) < -Vectors.sumAbs(links.values()) / 2;
  }
}
