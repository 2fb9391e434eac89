package io.proxark.internal.linalg;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Matrices stacked on one another. A tile is small enough to stay in the processor's cache, is
 * dense or sparse as suits its rows, and may be narrower than the whole: the rest is zeros.
 */
public final class TiledMatrix implements Matrix {
  private static final long serialVersionUID = 1L;

  private final List<Matrix> tiles;
  private final int[] firstRows;
  private final int columns;

  public TiledMatrix(List<Matrix> tiles, int columns) {
    this.tiles = List.copyOf(tiles);
    this.columns = columns;
    this.firstRows = new int[tiles.size() + 1];
    for (int t = 0; t < tiles.size(); t++) {
      firstRows[t + 1] = Math.addExact(firstRows[t], tiles.get(t).rows());
    }
  }

  /** The tiles of a tiled matrix; any other matrix is its own only tile. */
  public static List<Matrix> tilesOf(Matrix matrix) {
    return matrix instanceof TiledMatrix tiled ? tiled.tiles : List.of(matrix);
  }

  /** A copy of the chosen columns. */
  public static TiledMatrix select(Matrix matrix, Columns chosen) {
    List<Matrix> tiles = tilesOf(matrix).stream().map(Pattern::spelledOut).toList();
    if (tiles.stream().allMatch(tile -> tile instanceof SparseMatrix || tile instanceof Hybrid)) {
      return new TiledMatrix(
          tiles.stream()
              .map(
                  tile ->
                      tile instanceof Hybrid both
                          ? both.select(chosen)
                          : ((SparseMatrix) tile).select(chosen))
              .toList(),
          chosen.count());
    }
    return copy(matrix, IntStream.range(0, matrix.rows()), chosen);
  }

  /** A copy of the chosen rows, in that order. */
  public static TiledMatrix selectRows(Matrix matrix, int[] chosen) {
    int width = matrix.columns();
    if (matrix instanceof TiledMatrix tiled
        && tiled.tiles.stream().allMatch(TileBuilder::canCopy)) {
      TileBuilder copy = new TileBuilder();
      int t = 0;
      for (int row : chosen) {
        t = tiled.tileOf(row, t);
        copy.addRow(tiled.tiles.get(t), row - tiled.firstRows[t]);
      }
      return copy.build(width);
    }
    return copy(matrix, Arrays.stream(chosen), Columns.all(matrix.columns()));
  }

  private static TiledMatrix copy(Matrix matrix, IntStream rows, Columns chosen) {
    TileBuilder copy = new TileBuilder();
    RowReader reader = matrix.reader(chosen);
    int[] positions = new int[chosen.count()];
    double[] values = new double[chosen.count()];
    rows.forEach(i -> copy.addSparse(positions, values, reader.read(i, positions, values)));
    return copy.build(chosen.count());
  }

  @Override
  public int rows() {
    return firstRows[tiles.size()];
  }

  @Override
  public int columns() {
    return columns;
  }

  @Override
  public long size() {
    return tiles.stream().mapToLong(Matrix::size).sum();
  }

  @Override
  public void multiply(double[] x, int @Nullable [] support, double[] out, int at) {
    for (int t = 0; t < tiles.size(); t++) {
      tiles.get(t).multiply(x, support, out, at + firstRows[t]);
    }
  }

  @Override
  public void addAdjoint(double[] y, int at, double[] out) {
    for (int t = 0; t < tiles.size(); t++) {
      tiles.get(t).addAdjoint(y, at + firstRows[t], out);
    }
  }

  @Override
  public void addSquares(double[] weights, double[] out, int at) {
    for (int t = 0; t < tiles.size(); t++) {
      tiles.get(t).addSquares(Arrays.copyOfRange(weights, firstRows[t], firstRows[t + 1]), out, at);
    }
  }

  /** Quickly if it is the last one, or the next. */
  private int tileOf(int row, int last) {
    int tile = last;
    if (row < firstRows[tile] || row > firstRows[tile + 1]) {
      int found = Arrays.binarySearch(firstRows, row);
      tile = found >= 0 ? found : -found - 2;
    }
    while (row >= firstRows[tile + 1]) {
      tile++;
    }
    return tile;
  }

  @Override
  public RowReader reader(Columns chosen) {
    RowReader[] readers = tiles.stream().map(tile -> tile.reader(chosen)).toArray(RowReader[]::new);
    return new RowReader() {
      private int tile;

      @Override
      public int read(int row, int[] positions, double[] values) {
        tile = tileOf(row, tile);
        return readers[tile].read(row - firstRows[tile], positions, values);
      }
    };
  }
}
