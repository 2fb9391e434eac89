package io.proxark.internal.cli;

import io.proxark.internal.apps.LowRankModel;
import io.proxark.internal.apps.files.Views;
import io.proxark.internal.io.table.MatrixFile;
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
      required = true,
      paramLabel = "FILE",
      description = "CSV with empty cells, or Matrix Market with the observed ones.")
  String location = "";

  @Mixin final FormatOptions format = new FormatOptions();

  @Override
  int run(Job job) {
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
