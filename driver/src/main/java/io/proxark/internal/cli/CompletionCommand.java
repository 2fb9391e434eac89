package io.proxark.internal.cli;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.check.Names;
import io.proxark.internal.fit.EngineChoice;
import io.proxark.internal.fit.Predicting;
import io.proxark.internal.io.table.Roles;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code proxark completion}. */
@Command(
    name = "completion",
    description = "Prints a script that completes commands and options in bash and zsh.",
    footer = {"%nExample:", "  source <(proxark completion)"})
final class CompletionCommand implements Runnable {
  @Spec private @Nullable CommandSpec spec;

  @Override
  public void run() {
    CommandLine root = requireNonNull(spec).root().commandLine();
    root.getOut().print(AutoComplete.bash(root.getCommandName(), root));
  }

  /**
   * The values of an option, for completion alone. picocli needs a label of its own for each such
   * option.
   */
  abstract static class Choices implements Iterable<String> {
    private final List<String> names;

    Choices(Enum<?>[] constants) {
      names = Arrays.stream(constants).map(Names::of).toList();
    }

    @Override
    public Iterator<String> iterator() {
      return names.iterator();
    }
  }

  static final class Engines extends Choices {
    Engines() {
      super(EngineChoice.values());
    }
  }

  static final class Missing extends Choices {
    Missing() {
      super(Roles.Missing.values());
    }
  }

  static final class Gaps extends Choices {
    Gaps() {
      super(Predicting.Missing.values());
    }
  }

  static final class Outputs extends Choices {
    Outputs() {
      super(PredictionWriter.Format.values());
    }
  }
}
