package io.proxark.internal.cli;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.proxark.internal.apps.ModelRun;
import io.proxark.internal.apps.NumberTable;
import io.proxark.internal.apps.TallLowRank;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.lowrank.Rows;
import io.proxark.internal.round.Round;
import io.proxark.internal.text.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of a low-rank command whose rows stay on the executors, and its run. */
final class TableOptions {
  @Option(
      names = "--data",
      paramLabel = "FILE",
      description = "In place of --matrix, a table whose rows stay on the executors.")
  @Nullable String data;

  @Option(
      names = "--keep",
      split = ",",
      paramLabel = "COLUMN",
      description = "Copy these columns of --data, such as an id, in front of the parts.")
  List<String> keep = new ArrayList<>();

  @Option(
      names = "--exclude",
      split = ",",
      paramLabel = "COLUMN",
      description = "Leave these columns of --data out.")
  List<String> excluded = new ArrayList<>();

  /** Whether a table is given, and not this matrix. */
  boolean replace(@Nullable String matrix) {
    require((data == null) != (matrix == null), "give either --data or --matrix");
    require(
        data != null || (keep.isEmpty() && excluded.isEmpty()), "--keep and --exclude need --data");
    return data != null;
  }

  int run(Job job, FormatOptions format, Loop loop, Function<NumberTable, TallLowRank> statement) {
    Table source = format.open(job, requireNonNull(data));
    try (NumberTable table = NumberTable.read(source, keep, excluded, loop)) {
      TallLowRank model = statement.apply(table);
      ModelRun.Solved<TallLowRank.Found> solved = model.solve(loop);
      TallLowRank.Found found = solved.outcome().solution();
      ObjectNode result = job.report(solved.outcome(), solved.method(), source.platform().name());
      int rank = found.values().length;
      result
          .put("rows", table.rows())
          .put("rank", rank)
          .set("singularValues", Json.ofAny(found.values()));
      if (model.misfit().completes()) {
        write(job, "matrix", table, found.lowRank());
        job.console().summary("matrix", "rank %d", rank);
      } else {
        write(job, "low-rank", table, found.lowRank());
        long outliers = write(job, "sparse", table, found.sparse());
        result.put("lambda", model.misfit().lambda()).put("nonzeros", outliers);
        job.console().summary("parts", "rank %d, and %d cells in the sparse part", rank, outliers);
      }
      DenseMatrix basis = found.basis().transpose();
      job.folder()
          .csv(
              "basis.csv",
              csv -> {
                csv.texts(TallLowRank.basisHeader(rank)).endRow();
                for (int j = 0; j < basis.rows(); j++) {
                  csv.text(table.columns().get(j)).numbers(basis.row(j)).endRow();
                }
              });
      return job.finish(result, solved.outcome(), model.view(found));
    }
  }

  /** Returns the number of its cells that are not 0. */
  private static long write(
      Job job, String folder, NumberTable table, Round.Task<Rows, Rows> part) {
    CsvParts parts = CsvParts.in(job, folder);
    List<String> header = Stream.concat(table.ids().stream(), table.columns().stream()).toList();
    double[] nonzeros =
        table
            .blocks()
            .run(
                Round.<Rows>sum(
                    "write the " + folder + " part",
                    Round.Access.READ,
                    1,
                    (block, memory) -> {
                      Rows rows = part.run(block, memory);
                      parts.write(
                          memory.block(),
                          header,
                          csv -> {
                            for (int row = 0; row < rows.cells().rows(); row++) {
                              for (List<@Nullable String> ids : rows.ids()) {
                                csv.text(Objects.requireNonNullElse(ids.get(row), ""));
                              }
                              csv.numbers(rows.cells().row(row)).endRow();
                            }
                          });
                      return new double[] {Vectors.nonzeros(rows.cells().values())};
                    }));
    parts.check(table.blocks().blocks());
    return (long) nonzeros[0];
  }
}
