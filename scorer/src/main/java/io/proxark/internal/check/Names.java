package io.proxark.internal.check;

import java.util.Arrays;
import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Names as users type them. */
public final class Names {
  private Names() {}

  /** PARALLEL_PPA as parallel-ppa. */
  public static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The constant of that name, or an error that lists them all. */
  public static <E extends Enum<E>> E choose(String what, String name, E[] constants) {
    return Arrays.stream(constants)
        .filter(constant -> of(constant).equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(
            () ->
                Checks.invalid(
                    "there is no {} '{}'; choose from {}",
                    what,
                    name,
                    String.join(", ", Arrays.stream(constants).map(Names::of).toList())));
  }

  /** A user's text, quoted and cut short for a message. */
  public static String quote(String text) {
    return "'"
        + (text.length() > 60 ? text.substring(0, 60) + "…" : text).replaceAll("\\p{Cntrl}", " ")
        + "'";
  }

  /** The few candidates that are fewest edits away from a name, quoted, for a message. */
  public static String nearest(String name, Collection<String> candidates) {
    String wanted = name.toLowerCase(Locale.ROOT);
    return candidates.stream()
        .map(candidate -> Map.entry(candidate, edits(wanted, candidate.toLowerCase(Locale.ROOT))))
        .sorted(Map.Entry.comparingByValue())
        .limit(5)
        .map(entry -> "'" + entry.getKey() + "'")
        .collect(Collectors.joining(", "));
  }

  /** Levenshtein's distance. */
  private static int edits(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 1; j <= b.length(); j++) {
        int best =
            Math.min(
                diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1),
                1 + Math.min(row[j], row[j - 1]));
        diagonal = row[j];
        row[j] = best;
      }
    }
    return row[b.length()];
  }
}
