package io.proxark.internal.cli;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.apps.Covariance;
import io.proxark.internal.apps.Graph;
import io.proxark.internal.apps.GraphModel;
import io.proxark.internal.apps.JointGraph;
import io.proxark.internal.apps.JointGraphModel;
import io.proxark.internal.apps.LevelCovariances;
import io.proxark.internal.apps.ModelRun;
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
import java.util.stream.Stream;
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

  @Option(
      names = "--by",
      paramLabel = "KEY",
      description = "Estimate a graph for each level of this column of --data.")
  @Nullable String by;

  @Option(
      names = "--group-penalty",
      paramLabel = "F",
      description = "With --by, the penalty that gives all levels the same edges.")
  double groupPenalty;

  @Option(
      names = "--fused",
      paramLabel = "F",
      description = "With --by, the penalty on an edge's change between neighbouring levels.")
  double fused;

  @Mixin final FormatOptions format = new FormatOptions();

  @Override
  int run(Job job) {
    require((data == null) != (covariance == null), "give either --data or --covariance");
    Checks.nonNegative("--lambda", lambda);
    OptionalDouble mu = positive("--trace-penalty", tracePenalty);
    Loop loop = job.loop(options(), method);
    require(by == null || data != null, "--by needs --data");
    require(
        by != null || (groupPenalty == 0 && fused == 0),
        "--group-penalty and --fused tie the levels of a key. Name it with --by");
    if (by != null) {
      return joint(
          job, new JointGraphModel(lambda, penalizeDiagonal, groupPenalty, fused, mu), by, loop);
    }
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

  private int joint(Job job, JointGraphModel model, String key, Loop loop) {
    Table table = format.open(job, requireNonNull(data));
    int blocks = run.blocks().orElse(table.platform().cores());
    try (LevelCovariances levels =
        LevelCovariances.read(
            table, key, excluded, Roles.Missing.named(missing), blocks, job.console(), loop)) {
      ModelRun.Solved<JointGraph> solved = model.solve(levels, loop);
      JointGraph graph = solved.outcome().solution();
      ObjectNode result = job.report(solved.outcome(), solved.method(), table.platform().name());
      List<String> header = graph.rowHeader();
      write(job, "edges.csv", graph.edgeHeader(), graph.edges());
      write(job, "sparse.csv", header, graph.rows(graph.sparse()));
      if (model.mu().isPresent()) {
        write(job, "low-rank.csv", header, graph.rows(graph.lowRank()));
      }
      long edges = graph.edges().count();
      result
          .put("levels", graph.levels().size())
          .put("edges", edges)
          .put("commonEdges", graph.common());
      job.console()
          .summary(
              "graphs",
              "%d levels of %d variables, %d edges in all, %d at every level",
              graph.levels().size(),
              graph.variables().size(),
              edges,
              graph.common());
      return job.finish(result, solved.outcome(), graph.view());
    }
  }

  private static void write(
      Job job, String file, List<String> header, Stream<JointGraph.Line> lines) {
    job.folder()
        .csv(
            file,
            csv -> {
              csv.texts(header).endRow();
              for (JointGraph.Line line : lines.toList()) {
                csv.texts(line.texts()).numbers(line.numbers()).endRow();
              }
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
