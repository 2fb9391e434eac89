package io.proxark.internal.cli;

import io.proxark.control.Progress;
import io.proxark.internal.io.Secrets;
import io.proxark.internal.io.table.Advisor;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.report.RunReport;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a command shows: notes and progress on standard error, and a summary on standard output. */
final class Console implements Advisor {
  private static final double SECONDS_BETWEEN_LINES = 1;
  private static final int FIRST_LINES = 5;

  private final PrintWriter out;
  private final PrintWriter err;
  private final boolean quiet;
  private final List<String> arguments;
  private int lines;
  private double lastLine;
  private String stage = "";

  Console(PrintWriter out, PrintWriter err, boolean quiet, List<String> arguments) {
    this.arguments = arguments;
    this.out = out;
    this.err = err;
    this.quiet = quiet;
  }

  /** It is shown even when progress is not. */
  @Override
  public void note(String text) {
    err.println("note: " + text);
  }

  void detected(String source, List<String> findings) {
    if (!findings.isEmpty()) {
      note(source + " is read with " + String.join("; ", findings));
    }
  }

  void detected(Table table) {
    detected(table.source(), table.findings());
    table.doubts().forEach(this::warn);
  }

  /** Names what the next lines of progress belong to. */
  void stage(String name) {
    stage = name.isEmpty() ? "" : "  " + name;
  }

  @Override
  public String command(List<String> options) {
    return Stream.of(
            Stream.of("proxark"), arguments.stream().map(Secrets::hideInArgument), options.stream())
        .flatMap(words -> words)
        .map(
            word -> word.matches("[\\w.,:/=+@%-]+") ? word : "'" + word.replace("'", "'\\''") + "'")
        .collect(Collectors.joining(" "));
  }

  @Override
  public void warn(String text) {
    err.println("warning: " + text);
  }

  void progress(Progress progress) {
    if (quiet || (lines >= FIRST_LINES && progress.seconds() < lastLine + SECONDS_BETWEEN_LINES)) {
      return;
    }
    if (lines++ == 0) {
      err.printf(
          "%9s %7s %18s %9s %9s %9s %8s%n",
          "iteration", "rounds", "objective", "gap", "primal", "dual", "seconds");
    }
    lastLine = progress.seconds();
    err.printf(
        Locale.ROOT,
        "%9d %7d %18.10g %9.1e %9.1e %9.1e %8.1f%s%n",
        progress.iteration(),
        progress.rounds(),
        progress.objective(),
        progress.gap(),
        progress.primalResidual(),
        progress.dualResidual(),
        progress.seconds(),
        stage);
  }

  /** One line of the summary. */
  @SuppressWarnings("AnnotateFormatMethod") // Error Prone's annotations are no dependency.
  void summary(String name, String format, Object... values) {
    // In one write, or a log line of Spark's could cut it in two.
    print(RunReport.line(name, String.format(Locale.ROOT, format, values)));
  }

  /** Some lines of the summary. */
  void print(String text) {
    out.println(text);
  }
}
