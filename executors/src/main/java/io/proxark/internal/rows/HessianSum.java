package io.proxark.internal.rows;

import io.proxark.internal.linalg.BlockGram;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.Hybrid;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Strip;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Batch;
import io.proxark.internal.newton.HessianRequest;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Accumulates Σ w·(x xᵀ ⊗ ∇²ℓ) on chosen variables. The intercept is a column of ones. */
final class HessianSum {
  private final int size;
  private final int stride;
  private final Columns[] columns;
  private final boolean[] hasIntercept;
  private final int[] firstPositions;
  private final Gram[] withinOutput;

  /** Σ w·v vᵀ with v = curvature ⊗ x, to be subtracted; only for several outputs. */
  private final @Nullable Gram acrossOutputs;

  private final Matrix.RowReader[] readers;
  private final int[] positions;
  private final double[] values;
  private final int[] allPositions;
  private final double[] allValues;

  /** The present tile, if there is one output and its rows can be gathered directly. */
  private @Nullable Strip dense;

  /** The same for one of numbers beside levels, with the numbers that are chosen. */
  private @Nullable Hybrid hybrid;

  private int[] picks = {};
  private @Nullable BlockGram blocks;

  HessianSum(HessianRequest request, int outputs, int width) {
    int[] variables = request.variables();
    size = variables.length;
    stride = request.stride();
    columns = new Columns[outputs];
    hasIntercept = new boolean[outputs];
    firstPositions = new int[outputs + 1];
    withinOutput = new Gram[outputs];
    for (int c = 0; c < outputs; c++) {
      int output = c;
      int[] own =
          Arrays.stream(variables).filter(v -> v / width == output).map(v -> v % width).toArray();
      hasIntercept[c] = own.length > 0 && own[own.length - 1] == width - 1;
      columns[c] = new Columns(Arrays.copyOf(own, own.length - (hasIntercept[c] ? 1 : 0)));
      firstPositions[c + 1] = firstPositions[c] + own.length;
      withinOutput[c] = new Gram(own.length);
    }
    acrossOutputs = outputs > 1 ? new Gram(size) : null;
    readers = new Matrix.RowReader[outputs];
    positions = new int[size];
    values = new double[size];
    allPositions = new int[size];
    allValues = new double[size];
  }

  /** The evaluated rows of a tile, which begins at that row of its block. */
  void add(Matrix tile, int first, Batch rows) {
    add(tile, first, rows, Double.POSITIVE_INFINITY);
  }

  /**
   * The same if all rows are evaluated. A row with c times the tile's mean term, c > 1, is then c
   * times as likely to be sampled, and counts so much less.
   */
  void addByImportance(Matrix tile, int first, Batch rows) {
    double sum =
        acrossOutputs == null ? Vectors.dot(rows.weights, 0, rows.curvatures, 0, rows.count) : 0;
    add(tile, first, rows, sum > 0 ? sum / rows.count : Double.POSITIVE_INFINITY);
  }

  private void add(Matrix tile, int first, Batch rows, double typical) {
    load(tile);
    double perTerm = 1 / typical;
    for (int i = 0; i < rows.count; i++) {
      double term = acrossOutputs == null ? rows.weights[i] * rows.curvatures[i] : rows.weights[i];
      double draw = HessianRequest.draw(first + i) * stride;
      if ((draw <= 1 || draw <= term * perTerm) && term != 0) {
        double chances = perTerm > 0 ? Vectors.clamp(term * perTerm, 1, stride) : 1;
        add(i, stride / chances * rows.weights[i], rows.curvatures);
      }
    }
  }

  private void load(Matrix tile) {
    int[] chosen = columns[0].indices();
    Strip whole = Strip.of(tile);
    dense =
        acrossOutputs == null
                && whole != null
                && (chosen.length == 0 || chosen[chosen.length - 1] < whole.columns())
            ? whole
            : null;
    hybrid = acrossOutputs == null && tile instanceof Hybrid both ? both : null;
    Matrix read = hybrid == null ? tile : hybrid.rest();
    Arrays.setAll(readers, c -> read.reader(columns[c]));
    if (hybrid != null) {
      picks = hybrid.picks(columns[0]);
      int[] places =
          Vectors.union(
              hybrid.positions(columns[0], picks),
              hasIntercept[0] ? new int[] {size - 1} : new int[0]);
      if (blocks == null || !blocks.isAt(places)) {
        finishBlocks();
        blocks = new BlockGram(withinOutput[0], places);
      }
    }
  }

  private void finishBlocks() {
    if (blocks != null) {
      blocks.finish();
    }
  }

  private void add(int rowOfTile, double weight, double[] curvatures) {
    if (dense != null) {
      withinOutput[0].add(
          weight * curvatures[rowOfTile],
          dense.values(),
          dense.start(rowOfTile),
          columns[0].indices());
      return;
    } else if (hybrid != null && blocks != null) {
      int count = readers[0].read(rowOfTile, positions, values);
      double term = weight * curvatures[rowOfTile];
      blocks.add(term, hybrid.numbers(), rowOfTile, picks, positions, values, count);
      return;
    }
    int allCount = 0;
    for (int c = 0; c < readers.length; c++) {
      int count = readers[c].read(rowOfTile, positions, values);
      if (hasIntercept[c]) {
        positions[count] = columns[c].count();
        values[count++] = 1;
      }
      double curvature = curvatures[rowOfTile * readers.length + c];
      withinOutput[c].add(weight * curvature, positions, values, count);
      for (int k = 0; acrossOutputs != null && k < count; k++) {
        allPositions[allCount] = firstPositions[c] + positions[k];
        allValues[allCount++] = curvature * values[k];
      }
    }
    if (acrossOutputs != null) {
      acrossOutputs.add(weight, allPositions, allValues, allCount);
    }
  }

  double[] sum() {
    if (acrossOutputs == null) {
      finishBlocks();
      return withinOutput[0].matrix().values();
    }
    DenseMatrix sum = DenseMatrix.zeros(size, size).plus(-1, acrossOutputs.matrix());
    for (int c = 0; c < withinOutput.length; c++) {
      int first = firstPositions[c];
      withinOutput[c].matrix().forEach((i, j, value) -> sum.add(first + i, first + j, value));
    }
    return sum.values();
  }
}
