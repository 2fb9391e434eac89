package io.proxark.internal.cli;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.apps.LowRankModel;
import io.proxark.internal.apps.TallLowRank;
import io.proxark.internal.apps.files.Views;
import io.proxark.internal.check.Checks;
import io.proxark.internal.io.table.MatrixFile;
import io.proxark.internal.linalg.Vectors;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code proxark robust-pca}. */
@Command(
    name = "robust-pca",
    description = "Splits a matrix into a low-rank part and a sparse part.",
    footer = {
      "%nExample:",
      "  proxark robust-pca --matrix datasets/examples/corrupted.csv --out out"
    })
final class RobustPcaCommand extends ModelCommand {
  @Option(
      names = "--matrix",
      paramLabel = "FILE",
      description = "The matrix; cells may be missing.")
  @Nullable String matrix;

  @Mixin final TableOptions table = new TableOptions();

  @Option(
      names = "--lambda",
      paramLabel = "L",
      description = "The weight of the sparse part. Default: 1/sqrt(longer side x share observed).")
  @Nullable Double lambda;

  @Option(
      names = "--noise",
      paramLabel = "SIGMA",
      description = "The standard deviation of the noise in every cell. Default: 0.")
  double noise;

  @Mixin final FormatOptions format = new FormatOptions();

  @Override
  int run(Job job) {
    OptionalDouble weight = positive("--lambda", lambda);
    Checks.nonNegative("--noise", noise);
    if (table.replace(matrix)) {
      return table.run(
          job,
          format,
          job.loop(options(), method),
          rows -> TallLowRank.robustPca(rows, weight, noise));
    }
    String location = requireNonNull(matrix);
    MatrixFile file = matrix(job, location, format, true);
    LowRankModel model = from(location, () -> LowRankModel.robustPca(file.dense(), weight, noise));
    return solve(
        job,
        model,
        parts -> Views.robustPca(file.dense(), parts),
        (solved, parts, result) -> {
          job.folder().csv("low-rank.csv", csv -> file.write(csv, parts.lowRank()));
          job.folder().csv("sparse.csv", csv -> file.write(csv, parts.sparse()));
          int rank = rank(parts.lowRank());
          int outliers = Vectors.support(parts.sparse().values()).length;
          result.put("lambda", model.lambda()).put("rank", rank).put("nonzeros", outliers);
          job.console()
              .summary("parts", "rank %d, and %d cells in the sparse part", rank, outliers);
        });
  }
}
