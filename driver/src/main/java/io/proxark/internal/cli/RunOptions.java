package io.proxark.internal.cli;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.fit.EngineChoice;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command: where it runs and where it writes. */
final class RunOptions {
  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "The folder for the results. It is written completely or not at all.")
  String out = "";

  @Option(
      names = "--overwrite",
      description = "Replace the results of an earlier run in that folder.")
  boolean overwrite;

  @Option(
      names = "--engine",
      completionCandidates = CompletionCommand.Engines.class,
      paramLabel = "ENGINE",
      description = "auto (default), local or spark.")
  String engine = "auto";

  @Option(
      names = "--master",
      paramLabel = "URL",
      description = "The Spark master. Default: that of spark-submit, or local[*].")
  @Nullable String master;

  @Option(
      names = "--blocks",
      paramLabel = "K",
      description = "The number of blocks. Default: from the cores and the size of the input.")
  @Nullable Integer blocks;

  @Option(names = "--quiet", description = "Show no progress.")
  boolean quiet;

  @Option(names = "--debug", description = "Show stack traces and Spark's log.")
  boolean debug;

  OptionalInt blocks() {
    require(
        blocks == null || (blocks > 0 && blocks <= 1_000_000),
        "--blocks must lie between 1 and 1000000, but is {}",
        blocks);
    return blocks == null ? OptionalInt.empty() : OptionalInt.of(blocks);
  }

  EngineChoice engine() {
    EngineChoice choice = EngineChoice.named(engine);
    require(
        master == null || choice != EngineChoice.LOCAL,
        "--master has no use with --engine local. Leave one out");
    return master == null ? choice : EngineChoice.SPARK;
  }
}
