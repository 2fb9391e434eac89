package io.proxark.internal.cli;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.fit.MethodSettings;
import io.proxark.internal.fit.Setting;
import io.proxark.internal.io.OutputFolder;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A command that writes a folder of results. */
abstract class BaseCommand implements Callable<Integer> {
  /**
   * Options that may differ when a run resumes. Input files are compared by content, not by name.
   */
  private static final Set<String> INCIDENTAL =
      Stream.concat(
              Stream.of("--out", "--overwrite", "--quiet", "--debug", "--master", "--read-option"),
              Arrays.stream(Setting.values())
                  .filter(MethodSettings::isIncidental)
                  .map(Setting::option))
          .collect(Collectors.toSet());

  @Spec private @Nullable CommandSpec spec;

  @Mixin final RunOptions run = new RunOptions();

  /** Does the work, and returns the exit status. */
  abstract int run(Job job);

  @Override
  public final Integer call() {
    CommandLine line = requireNonNull(spec).commandLine();
    run.blocks();
    run.engine();
    try (SparkHost host = new SparkHost(run);
        OutputFolder folder = new OutputFolder(host.storage(), run.out, run.overwrite)) {
      return run(
          new Job(
              host,
              folder,
              new Console(
                  line.getOut(),
                  line.getErr(),
                  run.quiet,
                  line.getParent().getParseResult().originalArgs()),
              run,
              identity(line)));
    }
  }

  private static Map<String, String> identity(CommandLine line) {
    Map<String, String> identity = new TreeMap<>(Map.of("the command", line.getCommandName()));
    line.getParseResult().matchedOptions().stream()
        .filter(
            option ->
                !INCIDENTAL.contains(option.longestName()) && !option.paramLabel().equals("FILE"))
        .forEach(
            option ->
                identity.put(option.longestName(), String.valueOf((Object) option.getValue())));
    return identity;
  }
}
