package io.proxark.benchmarks;

import java.util.Arrays;
import java.util.Collections;
import java.util.Locale;
import java.util.stream.Collectors;

/** Prints results as the tables of the docs. */
final class Markdown {
  private Markdown() {}

  static void header(String... names) {
    System.out.println();
    row((Object[]) names);
    row(Collections.nCopies(names.length, "---").toArray());
  }

  static void row(Object... cells) {
    System.out.println(
        Arrays.stream(cells).map(String::valueOf).collect(Collectors.joining(" | ", "| ", " |")));
  }

  static String times(double ratio) {
    return String.format(Locale.ROOT, ratio < 2 ? "%.2fx" : "%.1fx", ratio);
  }

  static String seconds(double seconds) {
    return seconds < 0.1
        ? String.format(Locale.ROOT, "%.1f ms", 1000 * seconds)
        : String.format(Locale.ROOT, "%.2f s", seconds);
  }
}
