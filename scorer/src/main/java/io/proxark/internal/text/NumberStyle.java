package io.proxark.internal.text;

import com.fasterxml.jackson.core.io.NumberInput;
import java.io.Serializable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * How a file writes numbers.
 *
 * @param decimal the point or the comma
 * @param grouped whether the other of the two may separate thousands
 */
public record NumberStyle(char decimal, boolean grouped) implements Serializable {
  public static final NumberStyle PLAIN = new NumberStyle('.', false);

  private static final double[] POWERS =
      IntStream.range(0, 16).mapToDouble(k -> Double.parseDouble("1e" + k)).toArray();
  private static final Pattern DECIMAL =
      Pattern.compile("[+-]?+(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][+-]?+\\d++)?+");
  private static final Pattern GROUPED =
      Pattern.compile(
          "[+-]?[1-9]\\d{0,2}([., '\u2019\u00A0\u202F])\\d{3}(?:\\1\\d{3}){0,7}(?![\\d])");

  /**
   * A currency sign before or after the digits, such as $, R$ or €, with any sign in front of both.
   */
  private static final Pattern MONEY =
      Pattern.compile("([+-]?+)(?:[A-Z]{0,2}+\\p{Sc}\\h?+([^\\p{Sc}]++)|([^\\p{Sc}]+)\\p{Sc})");

  /** The finite number that a trimmed cell holds, or NaN if it holds none. */
  public double parse(String cell) {
    double quick = parseShort(cell, 0, cell.length());
    if (!Double.isNaN(quick) || cell.isEmpty()) {
      return quick;
    }
    String text = cell.replace('\u2212', '-');
    double value = parseBare(text);
    return Double.isNaN(value) && currency(text).length() + text.indexOf('(') >= 0
        ? parseAmount(text)
        : value;
  }

  /** The cell's first currency sign, or nothing. */
  public static String currency(String cell) {
    for (int i = 0; i < cell.length(); i++) {
      if (Character.getType(cell.charAt(i)) == Character.CURRENCY_SYMBOL) {
        return cell.substring(i, i + 1);
      }
    }
    return "";
  }

  /** As accountants write it: with a currency sign, and in brackets if it is negative. */
  private double parseAmount(String cell) {
    Matcher money = MONEY.matcher(cell);
    String outer = money.matches() && cell.indexOf('(') != 0 ? withoutSign(money) : cell;
    if (!outer.startsWith("(") || !outer.endsWith(")")) {
      return parseBare(outer);
    }
    String inner = Cells.trim(outer.substring(1, outer.length() - 1));
    double size = parseBare(money.reset(inner).matches() ? withoutSign(money) : inner);
    return inner.contains("-") ? Double.NaN : -size;
  }

  private static String withoutSign(Matcher money) {
    return money.group(1) + Cells.trim(money.group(money.group(2) != null ? 2 : 3));
  }

  private double parseBare(String cell) {
    String text = cell;
    boolean percent = text.endsWith("%");
    text = percent ? Cells.trim(text.substring(0, text.length() - 1)) : text;
    char other = decimal == '.' ? ',' : '.';
    if (!isScientific(text)) {
      Matcher groups = GROUPED.matcher(text);
      if (groups.lookingAt()
          && groups.group(1).charAt(0) != decimal
          && (grouped || groups.group(1).charAt(0) != other)) {
        text = groups.group().replace(groups.group(1), "") + text.substring(groups.end());
      }
      if (text.indexOf(other) >= 0 || !DECIMAL.matcher(text.replace(decimal, '.')).matches()) {
        return Double.NaN;
      }
    }
    text = text.replace(decimal, '.');
    boolean exponent = text.indexOf('e') >= 0 || text.indexOf('E') >= 0;
    // A percentage is shifted as text where it can be, so that 12.3% is exactly 0.123.
    double value =
        NumberInput.parseDouble(
                percent && !exponent ? text + "e-2" : text, /* useFastParser= */ true)
            / (percent && exponent ? 100 : 1);
    return Double.isFinite(value) ? value : Double.NaN;
  }

  /** Up to 15 digits make an exact integer, and one division by a power of ten rounds correctly. */
  double parseShort(String text, int from, int to) {
    char sign = from < to ? text.charAt(from) : '0';
    long digits = 0;
    int count = 0;
    int point = -1;
    for (int i = sign == '-' || sign == '+' ? from + 1 : from; i < to; i++) {
      char c = text.charAt(i);
      if (c >= '0' && c <= '9' && count < 15) {
        digits = 10 * digits + (c - '0');
        count++;
      } else if (c == decimal && point < 0) {
        point = count;
      } else {
        return Double.NaN;
      }
    }
    double size = count == 0 ? Double.NaN : digits / POWERS[point < 0 ? 0 : count - point];
    return sign == '-' ? -size : size;
  }

  /**
   * Whether the text is sign, digits, decimal mark and exponent; told without a regular expression.
   */
  private boolean isScientific(String text) {
    int at = skipDigits(text, skipSign(text, 0));
    boolean digits = at > skipSign(text, 0);
    if (at < text.length() && text.charAt(at) == decimal) {
      int end = skipDigits(text, at + 1);
      digits |= end > at + 1;
      at = end;
    }
    if (at < text.length() && (text.charAt(at) == 'e' || text.charAt(at) == 'E')) {
      int start = skipSign(text, at + 1);
      at = skipDigits(text, start);
      digits &= at > start;
    }
    return digits && at == text.length();
  }

  private static int skipSign(String text, int at) {
    return at < text.length() && (text.charAt(at) == '-' || text.charAt(at) == '+') ? at + 1 : at;
  }

  private static int skipDigits(String text, int at) {
    while (at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9') {
      at++;
    }
    return at;
  }
}
