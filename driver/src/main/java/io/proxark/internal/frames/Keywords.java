package io.proxark.internal.frames;

import io.proxark.internal.check.Names;
import io.proxark.internal.fit.Setting;
import io.proxark.internal.io.table.Advisor;
import io.proxark.spi.InvalidInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Shared code names the command line's options. This hears its advice, and words it for a program.
 */
public final class Keywords implements Advisor {
  /** An option, with any word that may be its value. */
  private static final Pattern OPTION =
      Pattern.compile("(?<![\\w'`-])--([a-z][a-z0-9-]*[a-z])(?: ([a-z0-9][a-z0-9-]*))?");

  /** Advice that only a reader of files can follow. */
  private static final Pattern OF_FILES =
      Pattern.compile(" \\(--na [^)]*\\)|, or set --decimal|; predict --keep still shows it");

  private final List<String> notes = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final Consumer<String> sink;

  /** The sink hears each warning at once. */
  public Keywords(Consumer<String> sink) {
    this.sink = sink;
  }

  /** {@code --missing drop} as {@code missing="drop"}. */
  public static String reworded(String text) {
    String plain =
        OF_FILES
            .matcher(text)
            .replaceAll("")
            .replace("--out ", "the folder ")
            .replace("add --overwrite", "ask to overwrite it")
            .replace(
                "This command reads the table as it is:", "These options read the table as it is:");
    return OPTION.matcher(plain).replaceAll(found -> Matcher.quoteReplacement(keyword(found)));
  }

  private static String keyword(MatchResult found) {
    String value = found.group(2);
    return Arrays.stream(Setting.values())
        .filter(setting -> Names.of(setting).equals(found.group(1)))
        .map(
            setting ->
                value != null && (setting.choices().contains(value) || value.equals("skip"))
                    ? setting.keyword() + "=\"" + value + "\""
                    : "`" + setting.keyword() + "`" + (value == null ? "" : " " + value))
        .findAny()
        .orElse(found.group());
  }

  public static InvalidInputException reworded(InvalidInputException error) {
    String text = String.valueOf(error.getMessage());
    return reworded(text).equals(text) ? error : new InvalidInputException(reworded(text));
  }

  /** The result of some work, whose error is reworded too. */
  public static <T> T around(Supplier<T> work) {
    try {
      return work.get();
    } catch (InvalidInputException e) {
      throw reworded(e);
    }
  }

  @Override
  public void note(String text) {
    notes.add(reworded(text));
  }

  @Override
  public void warn(String text) {
    warnings.add(reworded(text));
    sink.accept(reworded(text));
  }

  @Override
  public String command(List<String> options) {
    StringJoiner all = new StringJoiner(", ");
    for (int k = 0; k < options.size(); k += 2) {
      Setting setting = Setting.named(options.get(k));
      String value = options.get(k + 1);
      String names =
          Pattern.compile("\"[^\"]*\"|[^,]+")
              .matcher(value)
              .results()
              .map(
                  name -> name.group().startsWith("\"") ? name.group() : "\"" + name.group() + "\"")
              .collect(Collectors.joining(", "));
      all.add(
          setting.keyword()
              + "="
              + (setting.kind() == Setting.Kind.TEXTS ? "[" + names + "]" : names));
    }
    return all.toString();
  }

  public List<String> notes() {
    return notes;
  }

  public List<String> warnings() {
    return warnings;
  }
}
