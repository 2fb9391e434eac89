package io.proxark.internal.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Packs rows into the tiles of a {@link TiledMatrix}, each in the layout that is smaller. */
public final class TileBuilder {
  /** 256 KB of numbers: a tile is multiplied twice while it is in the level 2 cache. */
  private static final int TILE_ENTRIES = 1 << 15;

  private static final int ROW_MULTIPLE = RowKernels.STREAMS;

  private final List<Matrix> tiles = new ArrayList<>();
  private int widest;

  private int rows;
  private int width;
  private boolean dense;
  private double[] values = new double[0];
  private int[] indices = new int[0];
  private int[] starts = new int[1];

  /**
   * Adds a dense row without a copy: the caller writes it to {@link #buffer()}, from the offset
   * that is returned.
   */
  public int reserveDense(int length) {
    if (rows > 0 && (!dense || length != width || (rows + 1L) * length > values.length)) {
      finishTile();
    }
    if (rows == 0) {
      dense = true;
      width = length;
      int height = TILE_ENTRIES / Math.max(1, length) / ROW_MULTIPLE * ROW_MULTIPLE;
      values = new double[length * Math.max(length < 1 << 22 ? ROW_MULTIPLE : 1, height)];
    }
    return rows++ * length;
  }

  public double[] buffer() {
    return values;
  }

  /** Adds a row of {@code count} entries, by ascending column. */
  public void addSparse(int[] columns, double[] entries, int count) {
    if (rows > 0 && dense) {
      if (count == 0 || columns[count - 1] < width) {
        if (count * 2 > width) {
          int at = reserveDense(width);
          for (int k = 0; k < count; k++) {
            values[at + columns[k]] = entries[k];
          }
          return;
        }
      }
      finishTile();
    }
    dense = false;
    int from = starts[rows];
    if (from + count > indices.length || from + count > values.length) {
      indices = Arrays.copyOf(indices, Math.max(2 * (from + count), 1024));
      values = Arrays.copyOf(values, indices.length);
    }
    if (rows + 2 > starts.length) {
      starts = Arrays.copyOf(starts, 2 * rows + 16);
    }
    System.arraycopy(columns, 0, indices, from, count);
    System.arraycopy(entries, 0, values, from, count);
    starts[++rows] = from + count;
    width = Math.max(width, count == 0 ? 0 : columns[count - 1] + 1);
    if (from + count + rows >= TILE_ENTRIES && rows % ROW_MULTIPLE == 0) {
      finishTile();
    }
  }

  /** The matrix, at least as wide as asked. */
  public TiledMatrix build(int columns) {
    finishTile();
    return new TiledMatrix(tiles, Math.max(columns, widest));
  }

  private void finishTile() {
    if (rows > 0) {
      tiles.add(dense ? denseTile() : sparseTile());
    }
    widest = Math.max(widest, width);
    rows = 0;
    width = 0;
  }

  private Matrix denseTile() {
    double[] packed = values.length == rows * width ? values : Arrays.copyOf(values, rows * width);
    values = new double[0];
    DenseMatrix tile = new DenseMatrix(rows, width, packed);
    return isMostlyZero(packed) ? compress(tile) : tile;
  }

  private Matrix sparseTile() {
    int count = starts[rows];
    Matrix tile = SparseMatrix.tile(width, Arrays.copyOf(starts, rows + 1), indices, values);
    return 3L * count >= 2L * rows * width ? DenseMatrix.copyOf(tile) : tile;
  }

  /** Whether under a quarter of the entries are nonzero. Dense data is told early. */
  private static boolean isMostlyZero(double[] entries) {
    int nonzeros = 0;
    for (int k = 0; k < entries.length; k++) {
      if (entries[k] != 0 && ++nonzeros > 256 + k / 2) {
        return false;
      }
    }
    return 4L * nonzeros < entries.length;
  }

  private static SparseMatrix compress(DenseMatrix tile) {
    int[] at = Vectors.support(tile.values());
    int[] starts = new int[tile.rows() + 1];
    for (int k : at) {
      starts[k / tile.columns() + 1]++;
    }
    Arrays.parallelPrefix(starts, Integer::sum);
    int[] columns = Arrays.stream(at).map(k -> k % tile.columns()).toArray();
    return new SparseMatrix(
        tile.rows(), tile.columns(), starts, columns, Vectors.select(tile.values(), at));
  }

  /** Makes the matrix at least this wide, whatever its rows hold. */
  public void widen(int columns) {
    widest = Math.max(widest, columns);
  }
}
