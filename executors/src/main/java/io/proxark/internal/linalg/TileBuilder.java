package io.proxark.internal.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Packs rows into the tiles of a {@link TiledMatrix}, each in the layout that is smaller. */
public final class TileBuilder {
  /** 256 KB of numbers: a tile is multiplied twice while it is in the level 2 cache. */
  static final int TILE_ENTRIES = 1 << 15;

  private static final int ROW_MULTIPLE = RowKernels.STREAMS;

  private final List<Matrix> tiles = new ArrayList<>();
  private int widest;

  private int rows;
  private int width;
  private boolean dense;
  private final Slabs slabs = new Slabs();

  /** Of a dense tile: where it begins in its slab, and the rows that it has room for. */
  private int first;

  private int height;
  private double[] values = new double[0];
  private int[] indices = new int[0];
  private int[] starts = new int[1];

  /**
   * Adds a dense row without a copy: the caller writes it to {@link #buffer()}, from the offset
   * that is returned.
   */
  public int reserveDense(int length) {
    if (rows > 0 && (!dense || length != width || rows == height)) {
      finishTile();
    }
    if (rows == 0) {
      dense = true;
      width = length;
      int most = TILE_ENTRIES / Math.max(1, length) / ROW_MULTIPLE * ROW_MULTIPLE;
      height = Math.max(length < 1 << 22 ? ROW_MULTIPLE : 1, most);
      first = slabs.reserve(length * height);
    }
    return first + rows++ * length;
  }

  public double[] buffer() {
    return slabs.array();
  }

  static boolean canCopy(Matrix tile) {
    return Strip.of(tile) != null || Pattern.spelledOut(tile) instanceof SparseMatrix;
  }

  /** Adds a row of a tile that it can copy. */
  void addRow(Matrix tile, int row) {
    Strip strip = Strip.of(tile);
    if (strip != null) {
      int at = reserveDense(strip.columns());
      System.arraycopy(strip.values(), strip.start(row), buffer(), at, strip.columns());
    } else {
      SparseMatrix sparse = (SparseMatrix) Pattern.spelledOut(tile);
      addSparse(sparse.indices(), sparse.values(), sparse.starts()[row], sparse.starts()[row + 1]);
    }
  }

  /** Adds a row of {@code count} entries, by ascending column. */
  public void addSparse(int[] columns, double[] entries, int count) {
    addSparse(columns, entries, 0, count);
  }

  private void addSparse(int[] columns, double[] entries, int begin, int end) {
    int count = end - begin;
    int needed = count == 0 ? 0 : columns[end - 1] + 1;
    if (rows > 0 && dense) {
      // Spark stores each vector in the layout that is smaller, so the two may alternate.
      if (needed <= width && rows < height) {
        int at = reserveDense(width);
        for (int k = begin; k < end; k++) {
          buffer()[at + columns[k]] = entries[k];
        }
        return;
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
    System.arraycopy(columns, begin, indices, from, count);
    System.arraycopy(entries, begin, values, from, count);
    starts[++rows] = from + count;
    width = Math.max(width, needed);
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
    Strip tile = slabs.written(rows, width);
    if (!isMostlyZero(tile)) {
      return slabs.keep(tile, width * height);
    }
    Matrix compressed = compress(tile);
    slabs.drop(tile);
    return compressed;
  }

  private Matrix sparseTile() {
    int count = starts[rows];
    SparseMatrix tile =
        new SparseMatrix(rows, width, Arrays.copyOf(starts, rows + 1), indices, values);
    if (3L * count < 2L * rows * width) {
      int[] places = Pattern.suits(values, count) ? new int[0] : Hybrid.denseColumns(tile);
      if (places.length == 0) {
        return SparseMatrix.tile(width, tile.starts(), indices, values);
      }
      slabs.reserve(rows * places.length);
      Strip numbers = slabs.written(rows, places.length);
      Matrix rest = Hybrid.rest(tile, places, numbers);
      return new Hybrid(slabs.keep(numbers, rows * places.length), places, rest);
    }
    slabs.reserve(rows * width);
    Strip full = slabs.written(rows, width);
    tile.forEach((i, j, value) -> full.values()[full.start(i) + j] += value);
    return slabs.keep(full, rows * width);
  }

  /** Whether under a quarter of the entries are nonzero. Dense data is told early. */
  private static boolean isMostlyZero(Strip tile) {
    int nonzeros = 0;
    for (int k = 0; k < tile.size(); k++) {
      if (tile.values()[tile.from() + k] != 0 && ++nonzeros > 256 + k / 2) {
        return false;
      }
    }
    return 4L * nonzeros < tile.size();
  }

  private static Matrix compress(Strip tile) {
    int[] at = Vectors.where((int) tile.size(), k -> tile.values()[tile.from() + k] != 0);
    int[] starts = new int[tile.rows() + 1];
    for (int k : at) {
      starts[k / tile.columns() + 1]++;
    }
    Arrays.parallelPrefix(starts, Integer::sum);
    return SparseMatrix.tile(
        tile.columns(),
        starts,
        Arrays.stream(at).map(k -> k % tile.columns()).toArray(),
        Vectors.of(at.length, k -> tile.values()[tile.from() + at[k]]));
  }

  /** Makes the matrix at least this wide, whatever its rows hold. */
  public void widen(int columns) {
    widest = Math.max(widest, columns);
  }
}
