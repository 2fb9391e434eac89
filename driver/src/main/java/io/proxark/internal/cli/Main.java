package io.proxark.internal.cli;

import io.proxark.internal.io.Secrets;
import io.proxark.spi.InvalidInputException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The entry point of {@code bin/proxark} and of {@code spark-submit}. */
@Command(
    name = "proxark",
    description = "Solves convex problems made of blocks, on Spark, with a certificate.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpAutoWidth = true,
    subcommands = {
      FitCommand.class,
      PredictCommand.class,
      SolveCommand.class,
      GraphCommand.class,
      CorrelationCommand.class,
      DeblurCommand.class,
      RobustPcaCommand.class,
      CompleteCommand.class,
      BasisPursuitCommand.class,
      GameCommand.class,
      LpCommand.class,
      AllocateCommand.class,
      SamplesCommand.class,
      CompletionCommand.class
    })
public final class Main {
  static final int OPTIMAL = 0;
  static final int FAILED = 1;
  static final int BAD_INPUT = 2;
  static final int NOT_OPTIMAL = 3;

  private Main() {}

  public static void main(String[] args) {
    Interrupts.install();
    int status =
        run(
            new PrintWriter(System.out, true, StandardCharsets.UTF_8),
            new PrintWriter(System.err, true, StandardCharsets.UTF_8),
            args);
    // YARN's cluster mode takes any System.exit for a failure.
    if (status != OPTIMAL) {
      System.exit(status);
    }
  }

  /** Runs a command and returns its exit status. */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    return execute(out, new Secrets(List.of(args)).guard(err), args);
  }

  private static int execute(PrintWriter out, PrintWriter err, String[] args) {
    boolean debug = List.of(args).contains("--debug");
    CommandLine line =
        new CommandLine(new Main())
            .setOut(out)
            .setErr(err)
            .setExpandAtFiles(false)
            .setOverwrittenOptionsAllowed(true);
    line.setParameterExceptionHandler(
        (problem, given) -> {
          err.println("error: " + problem.getMessage());
          CommandLine.UnmatchedArgumentException.printSuggestions(problem, err);
          err.println(
              "See '" + problem.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
          return BAD_INPUT;
        });
    line.setExecutionExceptionHandler((problem, command, parsed) -> report(problem, err, debug));
    try {
      return line.execute(args);
    } catch (OutOfMemoryError | org.apache.hadoop.fs.FSError e) {
      return report(e, err, debug);
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static int report(Throwable problem, PrintWriter err, boolean debug) {
    if (debug) {
      problem.printStackTrace(err);
    }
    Throwable cause = problem;
    while (cause.getCause() != null
        && !(cause instanceof InvalidInputException)
        && !(cause instanceof UncheckedIOException)) {
      cause = cause.getCause();
    }
    if (cause instanceof InvalidInputException) {
      err.println("error: " + cause.getMessage());
      return BAD_INPUT;
    }
    if (cause instanceof OutOfMemoryError) {
      err.println(
          "error: out of memory. Use more --blocks with --engine spark, or give Java more"
              + " (PROXARK_JAVA_OPTS=-Xmx8g, or spark-submit's --driver-memory and"
              + " --executor-memory)");
    } else {
      String message =
          cause.getMessage() == null
              ? cause.toString()
              : cause.getMessage().lines().findFirst().orElse("");
      err.println("error: " + message + (debug ? "" : " (--debug shows more)"));
    }
    return FAILED;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"proxark " + Main.class.getPackage().getImplementationVersion()};
    }
  }
}
