package io.proxark.internal.data;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.text.Texts;
import java.io.Serializable;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The level of a key in each row of a block, with the values that the level's slopes multiply.
 *
 * @param codes by row, the index of its level; −1 if it has none
 * @param slopes a row for each of the block's
 * @param leads by row, what the first term multiplies; null while that is an intercept
 */
public record KeyColumn(Texts levels, int[] codes, DenseMatrix slopes, double @Nullable [] leads)
    implements Serializable {
  public KeyColumn(Texts levels, int[] codes, DenseMatrix slopes) {
    this(levels, codes, slopes, null);
  }

  /** With no slopes. */
  public static KeyColumn of(Texts levels, int[] codes) {
    return new KeyColumn(levels, codes, DenseMatrix.zeros(codes.length, 0));
  }

  /** A level for each distinct number. */
  public static KeyColumn ofNumbers(int rows, IntToLongFunction number) {
    Texts.Numbering levels = new Texts.Numbering();
    int[] codes =
        IntStream.range(0, rows)
            .map(row -> levels.add(Long.toHexString(number.applyAsLong(row))))
            .toArray();
    return of(levels.build(), codes);
  }

  /** The intercept, and then the slopes. */
  public int terms() {
    return 1 + slopes.columns();
  }

  /** What a term's coefficient is multiplied by in a row. */
  public double value(int row, int term) {
    return term > 0 ? slopes.get(row, term - 1) : leads == null ? 1 : leads[row];
  }

  /** With the terms Tᵀz in place of a row's z. Such a column is not selected from. */
  public KeyColumn mixed(DenseMatrix factor) {
    DenseMatrix.Entries mixture =
        (row, term) -> {
          double sum = 0;
          for (int t = 0; t < terms(); t++) {
            sum += value(row, t) * factor.get(t, term);
          }
          return sum;
        };
    return new KeyColumn(
        levels,
        codes,
        DenseMatrix.of(codes.length, slopes.columns(), (row, slope) -> mixture.at(row, slope + 1)),
        Vectors.of(codes.length, row -> mixture.at(row, 0)));
  }

  /** These rows, with just their levels, numbered as they come. */
  public KeyColumn select(int[] rows) {
    int[] renumbered = new int[levels.count()];
    IntStream.Builder kept = IntStream.builder();
    int[] chosen = new int[rows.length];
    for (int k = 0, count = 0; k < rows.length; k++) {
      int code = codes[rows[k]];
      if (code >= 0 && renumbered[code] == 0) {
        kept.add(code);
        renumbered[code] = ++count;
      }
      chosen[k] = code < 0 ? -1 : renumbered[code] - 1;
    }
    return new KeyColumn(levels.select(kept.build().toArray()), chosen, slopes.selectRows(rows));
  }

  /** The rows one after another. All have a level, and equally many slopes. */
  public static KeyColumn concat(List<KeyColumn> parts) {
    Texts.Numbering levels = new Texts.Numbering();
    int rows = parts.stream().mapToInt(part -> part.codes.length).sum();
    int[] codes = new int[rows];
    DenseMatrix slopes = DenseMatrix.zeros(rows, parts.get(0).slopes.columns());
    int at = 0;
    for (KeyColumn part : parts) {
      int[] numbers = levels.addAll(part.levels);
      System.arraycopy(
          part.slopes.values(),
          0,
          slopes.values(),
          at * slopes.columns(),
          part.slopes.values().length);
      for (int code : part.codes) {
        codes[at++] = numbers[code];
      }
    }
    return new KeyColumn(levels.build(), codes, slopes);
  }
}
