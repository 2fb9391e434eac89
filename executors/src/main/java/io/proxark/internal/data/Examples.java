package io.proxark.internal.data;

import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.TileBuilder;
import io.proxark.internal.linalg.TiledMatrix;
import java.io.Serializable;
import java.util.ArrayList;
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
    Gaps gaps)
    implements Serializable {

  public int count() {
    return labels.length;
  }

  public double weight(int row) {
    return weights == null ? 1 : weights[row];
  }

  public double offset(int row) {
    return offsets == null ? 0 : offsets[row];
  }

  public Examples withFeatures(Matrix replacement) {
    return new Examples(replacement, labels, weights, offsets, spellings, gaps);
  }

  /** The rows from {@code from} up to {@code to}. */
  public Examples slice(int from, int to) {
    ExamplesBuilder copy = new ExamplesBuilder();
    Matrix.RowReader reader = features.reader(Columns.all(features.columns()));
    int[] positions = new int[features.columns()];
    double[] values = new double[features.columns()];
    for (int i = from; i < to; i++) {
      copy.features().addSparse(positions, values, reader.read(i, positions, values));
      copy.add(labels[i], weight(i), offset(i));
    }
    spellings.forEach((label, text) -> copy.spell(label, () -> text));
    return copy.build(features.columns());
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
    return all.build(width).withFeatures(new TiledMatrix(tiles, width));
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
