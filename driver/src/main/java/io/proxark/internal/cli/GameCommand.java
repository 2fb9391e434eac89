package io.proxark.internal.cli;

import io.proxark.internal.apps.GameModel;
import io.proxark.internal.apps.files.Views;
import io.proxark.internal.io.table.MatrixFile;
import java.util.List;
import java.util.function.IntFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code proxark game}. */
@Command(
    name = "game",
    description = "Solves a zero-sum game of two players.",
    footer = {
      "%nExample:",
      "  proxark game --payoff datasets/examples/penalty-kicks.csv --out out"
    })
final class GameCommand extends ModelCommand {
  @Option(
      names = "--payoff",
      required = true,
      paramLabel = "FILE",
      description = "What the row player wins, and the column player loses.")
  String location = "";

  @Mixin final FormatOptions format = new FormatOptions();

  @Override
  int run(Job job) {
    MatrixFile file = matrix(job, location, format, false);
    return solve(
        job,
        new GameModel(file.dense()),
        strategies ->
            Views.game(strategies.rows(), strategies.columns(), file::rowName, file::columnName),
        (solved, strategies, result) -> {
          writeStrategy(job, "row-strategy.csv", strategies.rows(), file::rowName);
          writeStrategy(job, "column-strategy.csv", strategies.columns(), file::columnName);
          result
              .put("value", strategies.value())
              .put("rowGuarantee", strategies.floor())
              .put("columnGuarantee", strategies.ceiling());
          job.console()
              .summary(
                  "value",
                  "rows win at least %.10g, and columns lose at most %.10g",
                  strategies.floor(),
                  strategies.ceiling());
        });
  }

  private static void writeStrategy(
      Job job, String file, double[] probabilities, IntFunction<String> names) {
    job.folder().table(file, List.of("action", "probability"), names, probabilities);
  }
}
