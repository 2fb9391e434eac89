package io.proxark.internal.keys;

import io.proxark.internal.data.Moments;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.text.Texts;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Levels of one key, with numbers for each: its coefficients by term and then by output, or its
 * weight.
 *
 * @param values a row for each level
 */
public record LevelTable(Texts levels, DenseMatrix values) implements Serializable {
  public static LevelTable empty(int columns) {
    return new LevelTable(Texts.NONE, DenseMatrix.zeros(0, columns));
  }

  public int count() {
    return levels.count();
  }

  public long fingerprint() {
    return (long) Arrays.hashCode(levels.bytes()) << Integer.SIZE
        ^ Arrays.hashCode(values.values());
  }

  public LevelTable select(int[] indices) {
    return new LevelTable(levels.select(indices), values.selectRows(indices));
  }

  /**
   * The levels of all the tables, which have that many columns. The rows of equal levels add up.
   */
  public static LevelTable sum(List<LevelTable> tables, int columns) {
    Texts.Numbering numbering = new Texts.Numbering();
    List<int[]> numbers = tables.stream().map(table -> numbering.addAll(table.levels)).toList();
    Texts all = numbering.build();
    DenseMatrix sum = DenseMatrix.zeros(all.count(), columns);
    for (int k = 0; k < tables.size(); k++) {
      for (int level = 0; level < tables.get(k).count(); level++) {
        for (int j = 0; j < columns; j++) {
          sum.add(numbers.get(k)[level], j, tables.get(k).values.get(level, j));
        }
      }
    }
    return new LevelTable(all, sum);
  }

  public LevelTable plus(LevelTable other) {
    return sum(List.of(this, other), values.columns());
  }

  /** For each of so many blocks, the levels that it owns; null where there are none. */
  public List<@Nullable LevelTable> cut(int blocks) {
    List<@Nullable LevelTable> pieces = new ArrayList<>();
    for (int[] owned : Vectors.group(count(), blocks, level -> levels.owner(level, blocks))) {
      pieces.add(owned.length == 0 ? null : select(owned));
    }
    return pieces;
  }

  /** The levels that are among the most extreme in some column. */
  public LevelTable extremes(int most) {
    return select(
        IntStream.range(0, values.columns())
            .flatMap(j -> Arrays.stream(Vectors.largest(column(j), most)))
            .distinct()
            .toArray());
  }

  /** With a number taken off every entry. */
  public LevelTable less(double centre) {
    return centre == 0
        ? this
        : new LevelTable(
            levels,
            new DenseMatrix(
                count(), values.columns(), Vectors.map(values.values(), value -> value - centre)));
  }

  /** Of each column, over the levels. */
  public Moments moments() {
    return Moments.of(values, (first, count) -> Vectors.filled(count, 1));
  }

  public double[] column(int j) {
    return Vectors.of(count(), level -> values.get(level, j));
  }
}
