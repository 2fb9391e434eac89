package io.proxark.internal.cli;

import io.proxark.control.Status;
import io.proxark.internal.apps.BasisPursuitModel;
import io.proxark.internal.apps.files.Views;
import io.proxark.internal.io.table.MatrixFile;
import io.proxark.internal.linalg.Vectors;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code proxark basis-pursuit}. */
@Command(
    name = "basis-pursuit",
    description = "Finds the solution of Ax = b with the least L1 norm.",
    footer = {
      "%nExample:",
      "  proxark basis-pursuit --matrix datasets/examples/sensing.csv --rhs"
          + " datasets/examples/measurements.csv --out out"
    })
final class BasisPursuitCommand extends ModelCommand {
  @Option(names = "--matrix", required = true, paramLabel = "FILE", description = "A.")
  String location = "";

  @Option(
      names = "--rhs",
      required = true,
      paramLabel = "FILE",
      description = "b; several columns are right sides whose solutions share their support.")
  String rightSide = "";

  @Mixin final FormatOptions format = new FormatOptions();

  @Override
  int run(Job job) {
    MatrixFile a = matrix(job, location, format, false);
    MatrixFile b = matrix(job, rightSide, format, false);
    boolean lying = b.matrix().rows() == 1 && a.matrix().rows() > 1;
    return solve(
        job,
        from(
            rightSide,
            () -> new BasisPursuitModel(a.matrix(), lying ? b.dense().transpose() : b.dense())),
        x -> Views.basisPursuit(a.matrix(), x, a::columnName),
        (solved, x, result) -> {
          if (solved.outcome().status() != Status.INFEASIBLE) {
            job.folder()
                .csv(
                    "solution.csv",
                    csv ->
                        new MatrixFile(
                                x, a.columnNames(), lying ? null : b.columnNames(), List.of())
                            .write(csv, x));
            job.console()
                .summary(
                    "solution",
                    "%d of %d entries nonzero",
                    Vectors.support(x.values()).length,
                    x.size());
          }
        });
  }
}
