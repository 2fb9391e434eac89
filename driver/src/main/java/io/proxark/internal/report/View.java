package io.proxark.internal.report;

import io.proxark.internal.check.Checks;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What was solved, in plain words, and the pictures that suit its answer.
 *
 * @param subject whole sentences
 * @param facts about a fitted model, in order. A page that has them opens with the answer, and not
 *     with the solver
 */
public record View(String subject, Map<String, String> facts, List<Figure> figures)
    implements Serializable {
  public static View of(String subject, Figure... figures) {
    return new View(subject, Map.of(), List.of(figures));
  }

  /** Such as "1 row" or "1,200 rows". */
  public static String count(long number, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
  }

  /**
   * To four digits, but with all its whole ones and a decimal, since such figures are compared by
   * their differences.
   */
  public static String precise(double value) {
    return Math.abs(value) >= 1000 ? String.format(Locale.ROOT, "%.1f", value) : rounded(value);
  }

  /** A number to four digits. */
  public static String rounded(double value) {
    return Double.isFinite(value) ? Checks.plain(Figure.round(value)).replace('E', 'e') : "none";
  }
}
