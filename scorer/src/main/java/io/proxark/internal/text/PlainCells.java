package io.proxark.internal.text;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The cells of a line whose quotes, if it has any, only enclose whole cells. None is cut out until
 * its text is asked for, and most never are: a number is read in place.
 */
public final class PlainCells extends AbstractList<String> {
  /** So many characters are cut between two checks for room. */
  private static final int STRETCH = 1 << 12;

  private final char separator;
  private String line = "";
  private int count;

  /** −1, and then for each cell the place of the separator after it. */
  private int[] ends = {-1};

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
    if (quote < 0) {
      cutUnquoted();
    } else if (!cutQuoted(quote)) {
      return false;
    }
    if (texts.length < count) {
      texts = new String[count];
    }
    while (count > 0 && get(count - 1).isEmpty()) {
      count--;
    }
    return true;
  }

  /** Without a branch, since the lengths of cells cannot be predicted. */
  private void cutUnquoted() {
    int found = 1;
    for (int from = 0; from <= line.length(); from += STRETCH) {
      int[] own = room(found + STRETCH);
      for (int i = from, to = Math.min(line.length(), from + STRETCH); i < to; i++) {
        own[found] = i;
        found += ((line.charAt(i) ^ separator) - 1) >>> (Integer.SIZE - 1);
      }
    }
    ends[found] = line.length();
    count = found;
  }

  private int[] room(int last) {
    ends = last < ends.length ? ends : Arrays.copyOf(ends, 2 * last);
    return ends;
  }

  private boolean cutQuoted(int first) {
    for (int from = 0, quote = first, to; from <= line.length(); from = to + 1) {
      if (from == quote) {
        to = line.indexOf('"', from + 1) + 1;
        if (to == 0
            || line.charAt(to - 2) == '\\'
            || (to < line.length() && line.charAt(to) != separator)) {
          return false;
        }
        quote = line.indexOf('"', to);
      } else {
        to = line.indexOf(separator, from);
        to = to < 0 ? line.length() : to;
        if (quote >= 0 && quote < to) {
          return false;
        }
      }
      count++;
      room(count)[count] = to;
    }
    return true;
  }

  @Override
  public int size() {
    return count;
  }

  @Override
  public String get(int cell) {
    String text = texts[Objects.checkIndex(cell, count)];
    if (text == null) {
      int from = ends[cell] + 1;
      int quotes = line.startsWith("\"", from) ? 1 : 0;
      text = Cells.trim(line.substring(from + quotes, ends[cell + 1] - quotes));
      texts[cell] = text;
    }
    return text;
  }

  /** The number that a cell holds as a few bare digits; NaN if it holds anything else. */
  public double shortNumber(int cell, NumberStyle style) {
    return cell < count ? style.parseShort(line, ends[cell] + 1, ends[cell + 1]) : Double.NaN;
  }
}
