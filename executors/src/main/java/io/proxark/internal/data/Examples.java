package io.proxark.internal.data;

import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.TileBuilder;
import io.proxark.internal.linalg.TiledMatrix;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One block of rows.
 *
 * @param labels numbers; a label that is text is held as its {@link Labels#code}
 * @param weights null if all are 1
 * @param offsets null if all are 0
 * @param spellings how the first few distinct labels were written
 * @param gaps the missing cells that were met in reading
 */
public record Examples(
    Matrix features,
    double[] labels,
    double @Nullable [] weights,
    double @Nullable [] offsets,
    Map<Double, String> spellings,
    Gaps gaps,
    Sides sides)
    implements Serializable {

  public int count() {
    return labels.length;
  }

  public double weight(int row) {
    return weights == null ? 1 : weights[row];
  }

  /** Those of so many rows. */
  double[] weights(int first, int count) {
    return weights == null
        ? Vectors.filled(count, 1)
        : Arrays.copyOfRange(weights, first, first + count);
  }

  public double offset(int row) {
    return offsets == null ? 0 : offsets[row];
  }

  public Examples withFeatures(Matrix replacement) {
    return new Examples(replacement, labels, weights, offsets, spellings, gaps, sides);
  }

  public Examples withLabels(double[] replacement) {
    return new Examples(features, replacement, weights, offsets, spellings, gaps, sides);
  }

  public Examples withWeights(double[] replacement) {
    return new Examples(features, labels, replacement, offsets, spellings, gaps, sides);
  }

  Examples withGaps(Gaps replacement) {
    return new Examples(features, labels, weights, offsets, spellings, replacement, sides);
  }

  public Examples withSides(Sides replacement) {
    return new Examples(features, labels, weights, offsets, spellings, gaps, replacement);
  }

  /** These rows, in this order. Not for rows that are arranged by a key. */
  public Examples select(int[] rows) {
    return new Examples(
        TiledMatrix.selectRows(features, rows),
        Vectors.select(labels, rows),
        weights == null ? null : Vectors.select(weights, rows),
        offsets == null ? null : Vectors.select(offsets, rows),
        spellings,
        Gaps.NONE,
        sides.select(rows));
  }

  /** The blocks' rows one after another. Tiles are shared, not copied. */
  public static Examples concat(List<Examples> blocks) {
    ExamplesBuilder all = new ExamplesBuilder();
    List<Matrix> tiles = new ArrayList<>();
    int width = 0;
    for (Examples block : blocks) {
      for (int i = 0; i < block.count(); i++) {
        all.add(block.labels[i], block.weight(i), block.offset(i));
      }
      block.spellings.forEach((label, text) -> all.spell(label, () -> text));
      tiles.addAll(TiledMatrix.tilesOf(block.features));
      width = Math.max(width, block.features.columns());
    }
    return all.build(width)
        .withFeatures(new TiledMatrix(tiles, width))
        .withSides(Sides.concat(blocks.stream().map(Examples::sides).toList()));
  }

  /** Subtracts a constant from each of the chosen columns. */
  public Examples shifted(int[] columns, double[] amounts) {
    TileBuilder copy = new TileBuilder();
    int width = Math.max(features.columns(), columns[columns.length - 1] + 1);
    Matrix.RowReader reader = features.reader(Columns.all(width));
    int[] positions = new int[width];
    double[] values = new double[width];
    int[] newPositions = new int[width];
    double[] newValues = new double[width];
    for (int i = 0; i < count(); i++) {
      int stored = reader.read(i, positions, values);
      int length = 0;
      for (int k = 0, c = 0; k < stored || c < columns.length; length++) {
        int column =
            Math.min(k < stored ? positions[k] : width, c < columns.length ? columns[c] : width);
        newPositions[length] = column;
        newValues[length] = k < stored && positions[k] == column ? values[k++] : 0;
        newValues[length] -= c < columns.length && columns[c] == column ? amounts[c++] : 0;
      }
      copy.addSparse(newPositions, newValues, length);
    }
    return withFeatures(copy.build(width));
  }
}
