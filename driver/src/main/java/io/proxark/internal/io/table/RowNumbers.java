package io.proxark.internal.io.table;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** The numbers in one cell of a row: a number, a vector, or arrays of them, read by rows. */
public final class RowNumbers {
  private RowNumbers() {}

  /** They must be finite, and unless the count is negative, that many. */
  public static double[] of(Row row, String column, int count) {
    DoubleStream.Builder found = DoubleStream.builder();
    String[] names = row.schema().fieldNames();
    int index =
        Arrays.asList(names).contains(column)
            ? row.fieldIndex(column)
            : IntStream.range(0, names.length)
                .filter(k -> names[k].equalsIgnoreCase(column))
                .findFirst()
                .orElseThrow(() -> Checks.invalid("there is no column '{}'", column));
    add(row.get(index), column, found);
    double[] values = Checks.finite("the column '" + column + "'", found.build().toArray());
    require(
        count < 0 || values.length == count,
        "the column '{}' holds {} numbers, but the model needs {}",
        column,
        values.length,
        count);
    return values;
  }

  /** Gives the count, which must be the same for all the rows of a matrix. */
  private static int add(@Nullable Object cell, String column, DoubleStream.Builder found) {
    if (cell instanceof Number number) {
      found.add(number.doubleValue());
      return 1;
    } else if (cell instanceof Boolean flag) {
      found.add(flag ? 1 : 0);
      return 1;
    } else if (cell instanceof Vector vector) {
      Arrays.stream(vector.toArray()).forEach(found);
      return vector.size();
    } else if (cell instanceof scala.collection.Iterable<?> parts) {
      int total = 0;
      scala.collection.Iterator<?> each = parts.iterator();
      for (int k = 0; each.hasNext(); k++) {
        int count = add(each.next(), column, found);
        require(
            total == k * count,
            "the rows of the matrix in the column '{}' differ in length",
            column);
        total += count;
      }
      return total;
    }
    throw cell == null
        ? Checks.invalid("the column '{}' holds a null. Fill it, or drop the row", column)
        : Checks.invalid("the column '{}' holds '{}', which is no number. Cast it", column, cell);
  }
}
