package io.proxark.internal.cli;

import io.proxark.control.Status;
import io.proxark.internal.apps.CorrelationModel;
import io.proxark.internal.apps.files.Views;
import io.proxark.internal.check.Names;
import io.proxark.internal.io.table.MatrixFile;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.text.NumberStyle;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code proxark nearest-correlation}. */
@Command(
    name = "nearest-correlation",
    description = "Finds the valid correlation matrix nearest to a given matrix.",
    footer = {
      "%nExample:",
      "  proxark nearest-correlation --matrix datasets/examples/correlations.csv --out out"
    })
final class CorrelationCommand extends ModelCommand {
  @Option(
      names = "--matrix",
      required = true,
      paramLabel = "FILE",
      description = "A symmetric matrix.")
  String location = "";

  @Option(
      names = "--lower",
      paramLabel = "X|FILE",
      description = "A lower bound off the diagonal, or a matrix of them; an empty cell is none.")
  @Nullable String lower;

  @Option(names = "--upper", paramLabel = "X|FILE", description = "The same for the upper bound.")
  @Nullable String upper;

  @Mixin final FormatOptions format = new FormatOptions();

  @Override
  int run(Job job) {
    MatrixFile file = matrix(job, location, format, false);
    DenseMatrix floor = bounds(job, lower, Double.NEGATIVE_INFINITY);
    DenseMatrix ceiling = bounds(job, upper, Double.POSITIVE_INFINITY);
    return solve(
        job,
        from(
            location,
            () ->
                new CorrelationModel(
                    file.dense(), j -> Names.quote(file.columnName(j)), floor, ceiling)),
        nearest -> Views.correlation(file.dense(), nearest),
        (solved, nearest, result) -> {
          if (solved.outcome().status() != Status.INFEASIBLE) {
            job.folder().csv("matrix.csv", csv -> file.write(csv, nearest));
            job.console()
                .summary(
                    "change",
                    "at most %.3g in any entry",
                    Vectors.maxAbs(nearest.plus(-1, file.dense()).values()));
          }
        });
  }

  private DenseMatrix bounds(Job job, @Nullable String given, double none) {
    double number = given == null ? none : NumberStyle.PLAIN.parse(given);
    if (given == null || !Double.isNaN(number)) {
      return DenseMatrix.square(new double[] {number});
    }
    DenseMatrix cells = matrix(job, given, format, true).dense();
    return new DenseMatrix(
        cells.rows(),
        cells.columns(),
        Vectors.map(cells.values(), value -> Double.isNaN(value) ? none : value));
  }
}
