package io.proxark.internal.text;

import io.proxark.internal.check.Checks;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * A row of Java's values, which reads as the same values in a DataFrame would.
 *
 * @param values by column: a number, a truth value, text or null
 */
public record ValuesRow(@Nullable Object[] values) implements TableRow {
  @Override
  public boolean isMissing(int column) {
    return values[column] instanceof Number number
        ? Double.isNaN(number.doubleValue())
        : text(column).isEmpty();
  }

  @Override
  public double number(int column) {
    double value =
        values[column] instanceof Number number
            ? number.doubleValue()
            : NumberStyle.PLAIN.parse(text(column));
    return Double.isFinite(value) ? value : Double.NaN;
  }

  @Override
  public String text(int column) {
    Object value = values[column];
    if (value instanceof Double || value instanceof Float) {
      return Checks.plain(((Number) value).doubleValue());
    } else if (value instanceof BigDecimal decimal) {
      return decimal.stripTrailingZeros().toPlainString();
    } else if (value instanceof Boolean truth) {
      return truth ? "1" : "0";
    }
    return value == null ? "" : Cells.trim(value.toString());
  }

  @Override
  public double @Nullable [] vector(int column) {
    return values[column] instanceof double[] entries ? entries : TableRow.super.vector(column);
  }

  @Override
  public String place() {
    return "a row";
  }
}
