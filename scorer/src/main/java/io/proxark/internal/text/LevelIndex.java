package io.proxark.internal.text;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleSupplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the level that a cell spells: exactly, or else as the same number or truth value, or else
 * whatever its case and spacing, where that is unambiguous.
 */
public final class LevelIndex {
  public static final int UNKNOWN = -1;

  /** So many other spellings are remembered, which spares most cells the search. */
  private static final int MOST_REMEMBERED = 100_000;

  private static final Map<String, Double> TRUTHS = Map.of("true", 1.0, "false", 0.0);

  /**
   * A double holds this many digits. A longer whole number may still be written with a fraction.
   */
  private static final int EXACT_DIGITS = 15;

  private static final Pattern LONG_WHOLE =
      Pattern.compile("-?[1-9]\\d{" + EXACT_DIGITS + ",}+\\.0++");

  private final Map<String, Integer> spellings = new ConcurrentHashMap<>();
  private final List<String> levels;

  /** Made once a cell spells no level exactly. Threads that race for it make equal ones. */
  private volatile @Nullable Others others;

  private record Others(Map<Double, Integer> numbers, NameIndex names, Set<String> exact) {}

  public LevelIndex(List<String> levels) {
    this.levels = levels;
    for (int k = 0; k < levels.size(); k++) {
      spellings.put(levels.get(k), k);
    }
  }

  private Others others() {
    Others known = others;
    if (known == null) {
      Map<Double, Integer> numbers = new HashMap<>();
      for (int k = 0; k < levels.size(); k++) {
        numbers.merge(
            orTruth(NumberStyle.PLAIN.parse(levels.get(k)), levels.get(k)),
            k,
            (first, second) -> UNKNOWN);
      }
      numbers.remove(Double.NaN);
      NameIndex names = new NameIndex(levels.stream().map(Cells::canonical).toList());
      known = new Others(numbers, names, Set.copyOf(levels));
      others = known;
    }
    return known;
  }

  /** The number if it is one; else 1 for true, 0 for false, and NaN for any other text. */
  public static double orTruth(double number, String text) {
    return Double.isNaN(number)
        ? TRUTHS.getOrDefault(text.toLowerCase(Locale.ROOT), Double.NaN)
        : number + 0.0;
  }

  /**
   * The name of a cell's level. In a column of numbers it does not depend on how they are written,
   * but digits stay as they are, since a code may be long or start with 0.
   */
  public static String nameOf(String text, DoubleSupplier number, boolean numeric) {
    if (numeric && text.length() > EXACT_DIGITS && LONG_WHOLE.matcher(text).matches()) {
      return text.substring(0, text.indexOf('.'));
    }
    double value = numeric && !isDigits(text) ? number.getAsDouble() : Double.NaN;
    return Double.isNaN(value)
        ? Cells.canonical(text)
        : BigDecimal.valueOf(value + 0.0).stripTrailingZeros().toPlainString();
  }

  /** The same for a cell. */
  public static String nameOf(TableRow row, int column, boolean numeric) {
    String text = row.text(column);
    return nameOf(text, () -> orTruth(row.number(column), text), numeric);
  }

  /** Numbers by their size, and then all else as text. */
  public static List<String> inOrder(Collection<String> levels) {
    Map<String, Double> sizes = new HashMap<>();
    levels.forEach(level -> sizes.put(level, NumberStyle.PLAIN.parse(level)));
    // A double does not tell long codes apart, but those of one size have one length.
    return levels.stream()
        .sorted(
            Comparator.<String, Double>comparing(level -> requireNonNull(sizes.get(level)))
                .thenComparing(Comparator.naturalOrder()))
        .toList();
  }

  /** Whether a cell that looks missing is one of the levels, as NA may be a country. */
  public boolean spells(TableRow row, int column) {
    String text = row.verbatim(column);
    return text != null && others().exact.contains(text);
  }

  static boolean isDigits(String text) {
    for (int i = text.startsWith("-") ? 1 : 0; i < text.length(); i++) {
      if (text.charAt(i) < '0' || text.charAt(i) > '9') {
        return false;
      }
    }
    return true;
  }

  /** The position of the cell's level, or {@link #UNKNOWN}. */
  public int find(TableRow row, int column) {
    String text = row.text(column);
    Integer known = spellings.get(text);
    if (known != null) {
      return known;
    }
    int byNumber = others().numbers.getOrDefault(orTruth(row.number(column), text), UNKNOWN);
    int level =
        byNumber != UNKNOWN ? byNumber : others().names.find(Cells.canonical(text)).orElse(UNKNOWN);
    if (spellings.size() < MOST_REMEMBERED) {
      spellings.put(text, level);
    }
    return level;
  }
}
