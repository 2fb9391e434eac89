package io.proxark.internal.cli;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.apps.LowRankModel;
import io.proxark.internal.apps.TallLowRank;
import io.proxark.internal.apps.files.Views;
import io.proxark.internal.io.table.MatrixFile;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code proxark complete}. */
@Command(
    name = "complete",
    description = "Fills in the missing cells of a matrix, with the least nuclear norm.",
    footer = {
      "%nExample:",
      "  proxark complete --matrix datasets/examples/incomplete.csv --out out"
    })
final class CompleteCommand extends ModelCommand {
  @Option(
      names = "--matrix",
      paramLabel = "FILE",
      description = "CSV with empty cells, or Matrix Market with the observed ones.")
  @Nullable String matrix;

  @Mixin final TableOptions table = new TableOptions();

  @Mixin final FormatOptions format = new FormatOptions();

  @Override
  int run(Job job) {
    if (table.replace(matrix)) {
      return table.run(job, format, job.loop(options(), method), TallLowRank::completion);
    }
    String location = requireNonNull(matrix);
    MatrixFile file = matrix(job, location, format, true);
    return solve(
        job,
        from(location, () -> LowRankModel.completion(file.dense())),
        parts -> Views.completion(file.dense(), parts),
        (solved, parts, result) -> {
          job.folder().csv("matrix.csv", csv -> file.write(csv, parts.lowRank()));
          int rank = rank(parts.lowRank());
          result.put("rank", rank);
          job.console().summary("matrix", "rank %d", rank);
        });
  }
}
