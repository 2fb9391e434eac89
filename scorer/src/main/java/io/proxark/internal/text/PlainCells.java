package io.proxark.internal.text;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The cells of a line whose quotes, if it has any, only enclose whole cells. None is cut out until
 * its text is asked for, which makes the fit of a large file twice as fast as a parser does.
 */
public final class PlainCells extends AbstractList<String> {
  private final char separator;
  private String line = "";
  private int count;

  /** By cell, where it begins and ends. */
  private int[] bounds = {};

  private @Nullable String[] texts = {};

  /** For a separator other than the space. */
  public PlainCells(char separator) {
    this.separator = separator;
  }

  /** Takes the cells of another line, without empty ones at its end; false if it is not plain. */
  public boolean cut(String next) {
    line = next;
    Arrays.fill(texts, null);
    count = 0;
    int quote = next.indexOf('"');
    for (int from = 0, to; from <= next.length(); from = to + 1) {
      if (from == quote) {
        int close = next.indexOf('"', from + 1);
        to = close + 1;
        if (close < 0
            || next.charAt(close - 1) == '\\'
            || (to < next.length() && next.charAt(to) != separator)) {
          return false;
        }
        keep(from + 1, close);
        quote = next.indexOf('"', to);
      } else {
        to = next.indexOf(separator, from);
        to = to < 0 ? next.length() : to;
        if (quote >= 0 && quote < to) {
          return false;
        }
        keep(from, to);
      }
    }
    while (count > 0 && get(count - 1).isEmpty()) {
      count--;
    }
    return true;
  }

  private void keep(int from, int to) {
    if (count == texts.length) {
      texts = new String[2 * count + 1];
      bounds = Arrays.copyOf(bounds, 2 * texts.length);
    }
    bounds[2 * count] = from;
    bounds[2 * count++ + 1] = to;
  }

  @Override
  public int size() {
    return count;
  }

  @Override
  public String get(int cell) {
    String text = texts[Objects.checkIndex(cell, count)];
    if (text == null) {
      text = Cells.trim(line.substring(bounds[2 * cell], bounds[2 * cell + 1]));
      texts[cell] = text;
    }
    return text;
  }

  /** The number that a cell holds as a few bare digits; NaN if it holds anything else. */
  public double shortNumber(int cell, NumberStyle style) {
    return cell < count
        ? style.parseShort(line, bounds[2 * cell], bounds[2 * cell + 1])
        : Double.NaN;
  }
}
