package io.proxark.internal.cli;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.apps.Covariance;
import io.proxark.internal.apps.Graph;
import io.proxark.internal.apps.GraphModel;
import io.proxark.internal.apps.files.Views;
import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.internal.fit.Packing;
import io.proxark.internal.io.CsvOutput;
import io.proxark.internal.io.table.MatrixFile;
import io.proxark.internal.io.table.Roles;
import io.proxark.internal.io.table.SchemaFinder;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.SparseMatrix;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.terms.Schema;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code proxark graph}. */
@Command(
    name = "graph",
    description = "Estimates a sparse Gaussian graph, with or without latent variables.",
    footer = {"%nExample:", "  proxark graph --data datasets/diabetes.csv --lambda 0.5 --out out"})
final class GraphCommand extends ModelCommand {
  @Option(
      names = "--data",
      paramLabel = "FILE",
      description = "A table whose columns are the variables.")
  @Nullable String data;

  @Option(
      names = "--exclude",
      split = ",",
      paramLabel = "COLUMN",
      description = "Leave these columns of --data out.")
  List<String> excluded = new ArrayList<>();

  @Option(
      names = "--missing",
      completionCandidates = CompletionCommand.Missing.class,
      paramLabel = "WHAT",
      description = "For missing cells of --data: error (default), drop or mean.")
  String missing = "error";

  @Option(
      names = "--covariance",
      paramLabel = "FILE",
      description = "Their covariance, in place of --data.")
  @Nullable String covariance;

  @Option(
      names = "--lambda",
      required = true,
      paramLabel = "NU",
      description = "The L1 penalty on the sparse part.")
  double lambda;

  @Option(
      names = "--trace-penalty",
      paramLabel = "MU",
      description = "Adds latent variables, with this penalty on the low-rank part.")
  @Nullable Double tracePenalty;

  @Option(names = "--penalize-diagonal", description = "Apply the L1 penalty to the diagonal too.")
  boolean penalizeDiagonal;

  @Mixin final FormatOptions format = new FormatOptions();

  @Override
  int run(Job job) {
    require((data == null) != (covariance == null), "give either --data or --covariance");
    Checks.nonNegative("--lambda", lambda);
    OptionalDouble mu = positive("--trace-penalty", tracePenalty);
    Loop loop = job.loop(options(), method);
    String source = data != null ? data : requireNonNull(covariance);
    MatrixFile file = data != null ? covarianceOf(job, data) : matrix(job, source, format, false);
    GraphModel model =
        from(
            source,
            () ->
                new GraphModel(
                    file.dense(),
                    j -> Names.quote(file.columnName(j)),
                    lambda,
                    mu,
                    penalizeDiagonal));
    return solve(
        job,
        model,
        loop,
        Views::graph,
        (solved, graph, result) -> {
          SparseMatrix sparse = graph.sparse();
          SparseMatrix lowRank = graph.lowRank();
          job.folder().csv("sparse.csv", csv -> file.write(csv, sparse));
          job.folder().csv("low-rank.csv", csv -> file.write(csv, lowRank));
          job.folder().csv("edges.csv", csv -> writeEdges(csv, file, sparse));
          int n = graph.order();
          long edges = Graph.edges(sparse);
          int latent = mu.isPresent() ? rank(DenseMatrix.copyOf(lowRank)) : 0;
          result.put("edges", edges).put("rank", latent);
          job.console()
              .summary("graph", "%d variables, %d edges, %d latent factors", n, edges, latent);
        });
  }

  private MatrixFile covarianceOf(Job job, String location) {
    Table table = format.open(job, location);
    Roles roles = Roles.allBut(excluded, Roles.Target.NONE, Roles.Missing.named(missing));
    Schema schema = new SchemaFinder(table, roles, job.console()).find();
    try (TrainingData rows = Packing.of(table, schema, roles.missing(), false, job.console())) {
      return new MatrixFile(Covariance.of(rows), null, rows.features().allNames(), List.of());
    }
  }

  private static void writeEdges(CsvOutput csv, MatrixFile names, SparseMatrix sparse)
      throws IOException {
    csv.header("from", "to", "precision", "partialCorrelation");
    double[] partial = Graph.partialCorrelations(sparse).values();
    for (int i = 0; i < sparse.rows(); i++) {
      for (int k = sparse.starts()[i]; k < sparse.starts()[i + 1]; k++) {
        if (sparse.indices()[k] > i) {
          csv.text(names.columnName(i))
              .text(names.columnName(sparse.indices()[k]))
              .numbers(sparse.values()[k], partial[k])
              .endRow();
        }
      }
    }
  }
}
