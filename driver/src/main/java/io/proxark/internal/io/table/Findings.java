package io.proxark.internal.io.table;

import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What a {@link ColumnChecks} has to tell the user, with the options that mend its problems. */
final class Findings {
  private static final int MOST_LINES = 20;

  private final String source;
  private final Roles.Missing given;
  private final List<String> problems = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private final List<String> filled = new ArrayList<>();

  /** By option, the values that mend the problems. */
  private final Map<String, Set<String>> remedies = new LinkedHashMap<>();

  private boolean mendable = true;
  private Roles.Missing missing;

  Findings(String source, Roles.Missing given) {
    this.source = source;
    this.given = given;
    this.missing = given;
  }

  void note(String note) {
    notes.add(note);
  }

  void warn(String warning) {
    warnings.add(warning);
  }

  void fill(String cells) {
    filled.add(cells);
  }

  /** One whose remedy is added apart. */
  void problem(String problem) {
    problems.add(problem);
  }

  void mend(String option, String value) {
    remedies
        .computeIfAbsent(option, key -> new LinkedHashSet<>())
        .add(value.contains(",") ? '"' + value + '"' : value);
  }

  void refuse(String problem, String option, String value) {
    problems.add(problem);
    mend(option, value);
  }

  /** One that no option mends. */
  void refuse(String problem) {
    problems.add(problem);
    mendable = false;
  }

  void allowGaps(boolean fillable) {
    if (given == Roles.Missing.ERROR) {
      missing = fillable || missing == Roles.Missing.MEAN ? Roles.Missing.MEAN : Roles.Missing.DROP;
    }
  }

  /** A column that serves two terms is reviewed twice. */
  private static List<String> cut(List<String> all) {
    List<String> lines = all.stream().distinct().toList();
    return lines.size() <= MOST_LINES
        ? lines
        : Stream.concat(
                lines.stream().limit(MOST_LINES),
                Stream.of("and " + (lines.size() - MOST_LINES) + " more"))
            .toList();
  }

  boolean hasProblems() {
    return !problems.isEmpty();
  }

  /** Throws all the problems, if there are any, with a command that mends them. */
  void refuse(Advisor advisor) {
    if (problems.isEmpty()) {
      return;
    }
    List<String> options = new ArrayList<>();
    remedies.forEach((option, values) -> options.addAll(List.of(option, String.join(",", values))));
    if (missing != given) {
      options.addAll(List.of("--missing", Names.of(missing)));
    }
    throw Checks.invalid(
        "{}{}",
        Set.copyOf(problems).size() == 1
            ? problems.get(0)
            : source
                + " has "
                + Set.copyOf(problems).size()
                + " problems.\n  - "
                + String.join("\n  - ", cut(problems)),
        mendable ? "\nThis command reads the table as it is:\n  " + advisor.command(options) : "");
  }

  void report(Advisor advisor) {
    cut(warnings).forEach(advisor::warn);
    refuse(advisor);
    cut(notes).forEach(advisor::note);
    if (!filled.isEmpty()) {
      advisor.warn("missing cells are filled in: " + String.join("; ", cut(filled)));
    }
  }
}
