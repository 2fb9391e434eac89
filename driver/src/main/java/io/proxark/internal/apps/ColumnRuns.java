package io.proxark.internal.apps;

import io.proxark.internal.block.UserBlock;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.TiledMatrix;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Cuts a matrix into runs of columns, one for each block. */
final class ColumnRuns {
  /** Makes the function of the columns from {@code from} up to {@code to}, and its block. */
  interface Maker {
    UserBlock block(Matrix columns, int from, int to);
  }

  private ColumnRuns() {}

  static List<UserBlock> of(Matrix matrix, int wanted, Maker maker) {
    int n = matrix.columns();
    int count = Math.min(n, wanted);
    List<UserBlock> blocks = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      int from = (int) ((long) k * n / count);
      int to = (int) ((k + 1L) * n / count);
      blocks.add(
          maker.block(
              count == 1
                  ? matrix
                  : TiledMatrix.select(matrix, new Columns(IntStream.range(from, to).toArray())),
              from,
              to));
    }
    return blocks;
  }
}
