package io.proxark.internal.io.table;

import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.internal.io.Lines;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.text.Cells;
import io.proxark.internal.text.NumberStyle;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the Matrix Market format. Memory follows the entries that are there, not the declared size.
 */
final class MatrixMarket {
  private static final int LARGEST_ORDER = 200_000_000;

  private final Lines lines;
  private final boolean coordinates;
  private final boolean pattern;

  /** What an entry is multiplied by on the other side of the diagonal; 0 if it is not mirrored. */
  private final int mirror;

  MatrixMarket(Lines lines, String banner) {
    this.lines = lines;
    Matcher words =
        Pattern.compile(
                "%%matrixmarket\\s+matrix\\s+(coordinate|array)\\s+(real|double|integer|pattern)\\s+(general|symmetric|skew-symmetric)")
            .matcher(banner.strip().toLowerCase(Locale.ROOT));
    if (!words.matches() || (words.group(1).equals("array") && words.group(2).equals("pattern"))) {
      throw lines.error(
          "only real, integer and pattern matrices are read, in the forms general, symmetric and"
              + " skew-symmetric");
    }
    coordinates = words.group(1).equals("coordinate");
    pattern = words.group(2).equals("pattern");
    mirror = words.group(3).equals("general") ? 0 : words.group(3).equals("symmetric") ? 1 : -1;
  }

  Matrix read(boolean absentIsMissing) {
    double[] size = present(numbers(coordinates ? 3 : 2), "the line with the size");
    int rows = whole(size[0], LARGEST_ORDER, "the number of rows");
    int columns = whole(size[1], LARGEST_ORDER, "the number of columns");
    if (mirror != 0 && rows != columns) {
      throw lines.error("a symmetric matrix must be square");
    }
    Checks.fitsInMemory(
        lines.place() + ": a matrix of " + rows + " x " + columns,
        absentIsMissing ? 2.0 * rows * columns : 32.0 * (rows + columns));
    double count =
        coordinates
            ? size[2]
            : mirror == 0 ? (double) rows * columns : rows * (rows + (double) mirror) / 2;
    SparseMatrix.Builder entries = new SparseMatrix.Builder();
    int i = mirror < 0 ? 1 : 0;
    int j = 0;
    for (long k = 0; k < count; k++) {
      double[] entry =
          present(
              numbers(!coordinates ? 1 : pattern ? 2 : 3),
              "entry " + (k + 1) + " of " + Checks.plain(count));
      if (coordinates) {
        i = whole(entry[0], rows, "the row") - 1;
        j = whole(entry[1], columns, "the column") - 1;
      }
      double value = pattern ? 1 : entry[entry.length - 1];
      entries.add(i, j, value);
      if (mirror != 0 && i != j) {
        entries.add(j, i, mirror * value);
      }
      if (++i == rows) {
        j++;
        i = mirror == 0 ? 0 : mirror > 0 ? j : j + 1;
      }
    }
    if (numbers(-1) != null) {
      throw lines.error("there are more than the {} entries that the file declares", count);
    }
    SparseMatrix matrix = entries.build(rows, columns);
    if (!absentIsMissing) {
      return coordinates ? matrix : DenseMatrix.copyOf(matrix);
    }
    DenseMatrix dense = DenseMatrix.of(rows, columns, (row, column) -> Double.NaN);
    matrix.forEach((row, column, value) -> dense.values()[row * columns + column] = value);
    return dense;
  }

  private double[] present(double @Nullable [] line, String what) {
    if (line == null) {
      throw lines.error("the file ends before {}", what);
    }
    return line;
  }

  /** The numbers of the next line with content, which must be that many unless that is negative. */
  private double @Nullable [] numbers(int count) {
    for (String line = lines.next(); line != null; line = lines.next()) {
      String content = Cells.trim(line);
      if (!content.isEmpty() && !content.startsWith("%")) {
        double[] values =
            Arrays.stream(content.split("\\s+", 5))
                .mapToDouble(word -> NumberStyle.PLAIN.parse(word.replaceAll("[dD]", "e")))
                .toArray();
        if (count >= 0 && (values.length != count || Double.isNaN(Vectors.maxAbs(values)))) {
          throw lines.error(
              "expected {} finite numbers, but found {}", count, Names.quote(content));
        }
        return values;
      }
    }
    return null;
  }

  private int whole(double value, int largest, String what) {
    if (value != Math.rint(value) || value < 1 || value > largest) {
      throw lines.error("{} must be a whole number from 1 to {}, but is {}", what, largest, value);
    }
    return (int) value;
  }
}
