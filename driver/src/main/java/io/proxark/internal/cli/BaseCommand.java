package io.proxark.internal.cli;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.io.OutputFolder;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A command that writes a folder of results. */
abstract class BaseCommand implements Callable<Integer> {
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
      return run(new Job(host, folder, new Console(line.getOut(), line.getErr(), run.quiet), run));
    }
  }
}
