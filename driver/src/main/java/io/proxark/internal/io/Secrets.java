package io.proxark.internal.io;

import java.io.PrintWriter;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Keeps passwords and tokens out of what is shown and written. */
public final class Secrets {
  private static final String MASK = "***";

  /** The names of options and parameters that hold one. */
  private static final String NAME =
      "(?i:[\\w.-]*(?:password|passwd|pwd|passphrase|secret|token|credentials?|(?:access|account|api|private)[._-]?key)[\\w.-]*|sig)";

  private static final Pattern OPTION = Pattern.compile("(?s)(?:--read-option=)?" + NAME + "=(.+)");

  /** In an address: user:password@host, or a parameter such as ?password=. */
  private static final Pattern IN_ADDRESS =
      Pattern.compile(
          "(://[^/:@\\s]*+:|:thin:[^/@\\s]*+/)[^@\\s/]++(?=@)|([?&;]" + NAME + "=)[^&;\\s'\"]++");

  /** A shorter value would be found inside common words, and so be given away by its mask. */
  private static final int SHORTEST = 4;

  private final List<String> values;

  /** Those among a command's arguments. */
  public Secrets(List<String> arguments) {
    values =
        arguments.stream()
            .map(OPTION::matcher)
            .filter(Matcher::matches)
            .map(option -> option.group(1))
            .filter(value -> value.length() >= SHORTEST)
            .toList();
  }

  /** Without those that are part of an address. */
  public static String hide(String text) {
    return IN_ADDRESS.matcher(text).replaceAll("$1$2" + MASK);
  }

  public static String hideInArgument(String argument) {
    Matcher option = OPTION.matcher(argument);
    return option.matches() ? argument.substring(0, option.start(1)) + MASK : hide(argument);
  }

  /** A writer that shows none, as long as each comes in one piece. */
  public PrintWriter guard(PrintWriter out) {
    return new PrintWriter(out, true) {
      @Override
      public void write(String text, int from, int length) {
        String safe = text.substring(from, from + length);
        for (String value : values) {
          safe = safe.replace(value, MASK);
        }
        safe = hide(safe);
        super.write(safe, 0, safe.length());
      }
    };
  }
}
