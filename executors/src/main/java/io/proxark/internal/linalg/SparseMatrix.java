package io.proxark.internal.linalg;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Compressed rows: row i has the entries starts[i] to starts[i + 1], by ascending column. */
public record SparseMatrix(int rows, int columns, int[] starts, int[] indices, double[] values)
    implements Matrix {

  /** Collects entries in any order. Entries at the same place add up. */
  public static final class Builder {
    private final IntStream.Builder rowOf = IntStream.builder();
    private final IntStream.Builder columnOf = IntStream.builder();
    private final DoubleStream.Builder valueOf = DoubleStream.builder();

    public void add(int row, int column, double value) {
      rowOf.add(row);
      columnOf.add(column);
      valueOf.add(value);
    }

    public SparseMatrix build(int rows, int columns) {
      return of(
          rows,
          columns,
          rowOf.build().toArray(),
          columnOf.build().toArray(),
          valueOf.build().toArray());
    }
  }

  /** From coordinates, numbered from 0. Entries at the same place add up. */
  public static SparseMatrix of(
      int rows, int columns, int[] rowOf, int[] columnOf, double[] valueOf) {
    require(
        rowOf.length == valueOf.length && columnOf.length == valueOf.length,
        "a sparse matrix needs a row and a column for each value, but has {} rows, {} columns and"
            + " {} values",
        rowOf.length,
        columnOf.length,
        valueOf.length);
    Checks.finite("the matrix", valueOf);
    int[] starts = new int[rows + 1];
    for (int k = 0; k < valueOf.length; k++) {
      if (rowOf[k] < 0 || rowOf[k] >= rows || columnOf[k] < 0 || columnOf[k] >= columns) {
        throw Checks.invalid(
            "entry {} is at ({}, {}), outside the {} x {} matrix; indices start at 0",
            k,
            rowOf[k],
            columnOf[k],
            rows,
            columns);
      }
      starts[rowOf[k] + 1]++;
    }
    Arrays.parallelPrefix(starts, Integer::sum);
    long[] keys = new long[valueOf.length];
    int[] next = starts.clone();
    for (int k = 0; k < keys.length; k++) {
      keys[next[rowOf[k]]++] = (long) columnOf[k] << 32 | k;
    }
    int[] merged = new int[rows + 1];
    int[] indices = new int[keys.length];
    double[] values = new double[keys.length];
    int count = 0;
    for (int i = 0; i < rows; i++) {
      Arrays.sort(keys, starts[i], starts[i + 1]);
      for (int k = starts[i]; k < starts[i + 1]; k++) {
        int column = (int) (keys[k] >>> 32);
        if (count == merged[i] || indices[count - 1] != column) {
          indices[count++] = column;
        }
        values[count - 1] += valueOf[(int) keys[k]];
      }
      merged[i + 1] = count;
    }
    return new SparseMatrix(
        rows, columns, merged, Arrays.copyOf(indices, count), Arrays.copyOf(values, count));
  }

  /** Aᵀ without its zeros, by a counting sort. */
  public static SparseMatrix transposeOf(Matrix matrix) {
    int[] starts = new int[matrix.columns() + 1];
    matrix.forEach((i, j, value) -> starts[j + 1] += value != 0 ? 1 : 0);
    Arrays.parallelPrefix(starts, Math::addExact);
    int[] next = starts.clone();
    int[] indices = new int[starts[matrix.columns()]];
    double[] values = new double[indices.length];
    matrix.forEach(
        (i, j, value) -> {
          if (value != 0) {
            indices[next[j]] = i;
            values[next[j]++] = value;
          }
        });
    return new SparseMatrix(matrix.columns(), matrix.rows(), starts, indices, values);
  }

  /** With a copy of the entries that the starts cover, and of no values if all are 1. */
  static Matrix tile(int columns, int[] starts, int[] indices, double[] values) {
    int rows = starts.length - 1;
    int[] own = Arrays.copyOf(indices, starts[rows]);
    return Pattern.suits(values, own.length)
        ? new Pattern(rows, columns, starts, own)
        : new SparseMatrix(rows, columns, starts, own, Arrays.copyOf(values, own.length));
  }

  /** The chosen rows of any matrix, in that order. */
  public static SparseMatrix ofRows(Matrix matrix, int[] chosen) {
    RowReader reader = matrix.reader(Columns.all(matrix.columns()));
    int[] positions = new int[matrix.columns()];
    double[] entries = new double[matrix.columns()];
    int[] starts = new int[chosen.length + 1];
    for (int k = 0; k < chosen.length; k++) {
      starts[k + 1] = starts[k] + reader.read(chosen[k], positions, entries);
    }
    int[] indices = new int[starts[chosen.length]];
    double[] values = new double[indices.length];
    for (int k = 0; k < chosen.length; k++) {
      int count = reader.read(chosen[k], positions, entries);
      System.arraycopy(positions, 0, indices, starts[k], count);
      System.arraycopy(entries, 0, values, starts[k], count);
    }
    return new SparseMatrix(chosen.length, matrix.columns(), starts, indices, values);
  }

  /** Those of a matrix of the chosen rows. */
  public int[] starts(int[] chosen) {
    int[] kept = new int[chosen.length + 1];
    for (int k = 0; k < chosen.length; k++) {
      kept[k + 1] = kept[k] + starts[chosen[k] + 1] - starts[chosen[k]];
    }
    return kept;
  }

  /** One above the other, as a matrix of that width. */
  public static SparseMatrix stacked(List<SparseMatrix> parts, int columns) {
    int[] starts = new int[parts.stream().mapToInt(SparseMatrix::rows).sum() + 1];
    int[] indices = new int[parts.stream().mapToInt(part -> part.values.length).sum()];
    double[] values = new double[indices.length];
    int row = 0;
    for (SparseMatrix part : parts) {
      int at = starts[row];
      System.arraycopy(part.indices, 0, indices, at, part.indices.length);
      System.arraycopy(part.values, 0, values, at, part.values.length);
      for (int i = 1; i <= part.rows; i++) {
        starts[++row] = at + part.starts[i];
      }
    }
    return new SparseMatrix(row, columns, starts, indices, values);
  }

  @Override
  public long size() {
    return indices.length;
  }

  @Override
  public void multiply(double[] x, int @Nullable [] support, double[] out, int at) {
    for (int i = 0; i < rows; i++) {
      out[at + i] = rowTimes(i, x);
    }
  }

  int length(int row) {
    return starts[row + 1] - starts[row];
  }

  public double rowTimes(int row, double[] x) {
    // The first entry is apart, since entering a loop costs more than a short row does.
    int k = starts[row];
    int end = starts[row + 1];
    double sum = k < end ? values[k] * x[indices[k++]] : 0;
    for (; k < end; k++) {
      sum += values[k] * x[indices[k]];
    }
    return sum;
  }

  @Override
  public void addAdjoint(double[] y, int at, double[] out) {
    for (int i = 0; i < rows; i++) {
      double factor = y[at + i];
      if (factor != 0) {
        for (int k = starts[i], end = starts[i + 1]; k < end; k++) {
          out[indices[k]] += factor * values[k];
        }
      }
    }
  }

  @Override
  public void addSquares(double[] weights, double[] out, int at) {
    for (int i = 0; i < rows; i++) {
      for (int k = starts[i], end = starts[i + 1]; k < end; k++) {
        out[at + indices[k]] += weights[i] * values[k] * values[k];
      }
    }
  }

  @Override
  public void forEach(EntryVisitor visitor) {
    for (int i = 0; i < rows; i++) {
      for (int k = starts[i]; k < starts[i + 1]; k++) {
        visitor.visit(i, indices[k], values[k]);
      }
    }
  }

  /** A copy of the chosen columns. The loop has no branch, since none could be predicted. */
  Matrix select(Columns chosen) {
    int[] table = chosen.positions();
    int[] keptStarts = new int[rows + 1];
    int[] keptIndices = new int[indices.length + 1];
    double[] keptValues = new double[indices.length + 1];
    int count = 0;
    for (int i = 0; i < rows; i++) {
      for (int k = starts[i], end = starts[i + 1]; k < end && indices[k] < table.length; k++) {
        int position = table[indices[k]];
        keptIndices[count] = position;
        keptValues[count] = values[k];
        count += ~position >>> 31;
      }
      keptStarts[i + 1] = count;
    }
    return tile(chosen.count(), keptStarts, keptIndices, keptValues);
  }

  @Override
  public RowReader reader(Columns chosen) {
    int[] table = chosen.positions();
    return (row, positions, entries) -> {
      int count = 0;
      for (int k = starts[row], end = starts[row + 1]; k < end && indices[k] < table.length; k++) {
        int position = table[indices[k]];
        if (position >= 0) {
          positions[count] = position;
          entries[count++] = values[k];
        }
      }
      return count;
    };
  }
}
