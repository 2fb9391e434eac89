package io.proxark.internal.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A tile of numbers beside levels: the columns that most of its rows have are dense, and the rest
 * is sparse. It is the sum of the two.
 *
 * @param places of the dense columns among all, ascending
 * @param rest has no entry at those places
 */
public record Hybrid(Strip numbers, int[] places, Matrix rest) implements Matrix {
  /** So many rows of a tile tell which columns are dense. */
  private static final int SAMPLE = 16;

  /** A column of numbers may lack so many of them, as Spark's vectors leave zeros out. */
  private static final int MOST_LACKING = 4;

  /** With a smaller share of the entries, a dense part saves nothing that could be measured. */
  private static final double LEAST_DENSE = 1.0 / 8;

  /** The columns to hold dense; none if that does not pay. */
  static int[] denseColumns(SparseMatrix tile) {
    int[] sample = IntStream.range(0, SAMPLE).map(k -> k * tile.rows() / SAMPLE).toArray();
    int longest = 0;
    for (int row : sample) {
      longest = tile.length(row) > tile.length(longest) ? row : longest;
    }
    int[] found =
        IntStream.range(tile.starts()[longest], tile.starts()[longest + 1])
            .filter(k -> isInMost(tile, sample, tile.indices()[k], tile.values()[k] == 1))
            .map(k -> tile.indices()[k])
            .toArray();
    double share = (double) found.length * tile.rows() / tile.starts()[tile.rows()];
    // Rows that the sample missed may be much shorter.
    return share >= LEAST_DENSE && share <= 2 ? found : new int[0];
  }

  /** A common level would be dense in some tiles and not in others, so all rows must have it. */
  private static boolean isInMost(SparseMatrix tile, int[] sample, int column, boolean level) {
    int left = level ? 0 : MOST_LACKING;
    for (int k = 0; k < sample.length && left >= 0; k++) {
      int from = tile.starts()[sample[k]];
      left -=
          Arrays.binarySearch(tile.indices(), from, from + tile.length(sample[k]), column) >>> 31;
    }
    return left >= 0;
  }

  /** Moves the entries at the places to a strip of zeros. It overwrites the tile. */
  static Matrix rest(SparseMatrix tile, int[] places, Strip numbers) {
    int[] starts = new int[tile.rows() + 1];
    for (int i = 0; i < tile.rows(); i++) {
      starts[i + 1] = splitRow(tile, i, places, numbers, starts[i]);
    }
    return SparseMatrix.tile(tile.columns(), starts, tile.indices(), tile.values());
  }

  private static int splitRow(SparseMatrix tile, int row, int[] places, Strip numbers, int from) {
    int[] indices = tile.indices();
    double[] values = tile.values();
    int kept = from;
    int start = numbers.start(row);
    for (int k = tile.starts()[row], end = tile.starts()[row + 1], c = 0; k < end; k++) {
      while (c < places.length && places[c] < indices[k]) {
        c++;
      }
      if (c < places.length && places[c] == indices[k]) {
        numbers.values()[start + c++] = values[k];
      } else {
        indices[kept] = indices[k];
        values[kept++] = values[k];
      }
    }
    return kept;
  }

  @Override
  public int rows() {
    return rest.rows();
  }

  @Override
  public int columns() {
    return rest.columns();
  }

  @Override
  public long size() {
    return numbers.size() + rest.size();
  }

  @Override
  public void multiply(double[] x, int @Nullable [] support, double[] out, int at) {
    double[] dense = numbers.apply(Vectors.select(x, places));
    rest.multiply(x, support, out, at);
    for (int i = 0; i < dense.length; i++) {
      out[at + i] += dense[i];
    }
  }

  @Override
  public void addAdjoint(double[] y, int at, double[] out) {
    double[] dense = new double[places.length];
    numbers.addAdjoint(y, at, dense);
    scatter(dense, out, 0);
    rest.addAdjoint(y, at, out);
  }

  @Override
  public void addSquares(double[] weights, double[] out, int at) {
    double[] dense = new double[places.length];
    numbers.addSquares(weights, dense, 0);
    scatter(dense, out, at);
    rest.addSquares(weights, out, at);
  }

  private void scatter(double[] dense, double[] out, int at) {
    for (int c = 0; c < dense.length; c++) {
      out[at + places[c]] += dense[c];
    }
  }

  /** Which of the dense columns are chosen. */
  public int[] picks(Columns chosen) {
    int[] table = chosen.positions();
    return Vectors.where(places.length, c -> places[c] < table.length && table[places[c]] >= 0);
  }

  /** Where those stand among the chosen. */
  public int[] positions(Columns chosen, int[] picks) {
    return Arrays.stream(picks).map(c -> chosen.positions()[places[c]]).toArray();
  }

  /** A copy of the chosen columns. Numbers that are all chosen are shared. */
  Matrix select(Columns chosen) {
    Matrix others = ((SparseMatrix) Pattern.spelledOut(rest)).select(chosen);
    int[] picks = picks(chosen);
    if (picks.length == 0) {
      return others;
    }
    return new Hybrid(
        picks.length == places.length
            ? numbers
            : DenseMatrix.of(
                    rows(), picks.length, (i, c) -> numbers.values()[numbers.start(i) + picks[c]])
                .strip(),
        positions(chosen, picks),
        others);
  }

  /** It merges the two parts from their ends, and so needs no other room. */
  @Override
  public RowReader reader(Columns chosen) {
    int[] picks = picks(chosen);
    int[] own = positions(chosen, picks);
    RowReader others = rest.reader(chosen);
    return (row, positions, values) -> {
      int count = others.read(row, positions, values);
      for (int c = picks.length - 1, k = count - 1, start = numbers.start(row); c >= 0; c--) {
        for (; k >= 0 && positions[k] > own[c]; k--) {
          positions[k + c + 1] = positions[k];
          values[k + c + 1] = values[k];
        }
        positions[k + c + 1] = own[c];
        values[k + c + 1] = numbers.values()[start + picks[c]];
      }
      return count + picks.length;
    };
  }
}
