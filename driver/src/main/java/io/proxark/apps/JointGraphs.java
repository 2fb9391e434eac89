package io.proxark.apps;

import io.proxark.internal.apps.JointGraph;
import io.proxark.internal.apps.JointGraphModel;
import io.proxark.internal.apps.LevelCovariances;
import io.proxark.internal.apps.ModelRun;
import io.proxark.internal.frames.Keywords;
import io.proxark.internal.io.table.Roles;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A Gaussian graph for each level of a key. The first column of each table is that key.
 *
 * @param edges from, to, precision and partialCorrelation
 * @param sparse for each variable, its row of S
 * @param lowRank the same of L; it has no rows without latent variables
 */
public record JointGraphs(Dataset<Row> edges, Dataset<Row> sparse, Dataset<Row> lowRank) {
  static TableApplication<JointGraphs> of(Dataset<?> data, String key, JointGraphModel model) {
    return new TableApplication<>(
        data,
        (table, loop) -> {
          try (LevelCovariances levels =
              LevelCovariances.read(
                  table,
                  key,
                  List.of(),
                  Roles.Missing.ERROR,
                  table.platform().cores(),
                  new Keywords(loop.options().warnings()),
                  loop)) {
            ModelRun.Solved<JointGraph> solved = model.solve(levels, loop);
            JointGraph graph = solved.outcome().solution();
            JointGraphs graphs =
                new JointGraphs(
                    frame(data, graph.edgeHeader(), 3, graph.edges()),
                    frame(data, graph.rowHeader(), 2, graph.rows(graph.sparse())),
                    frame(data, graph.rowHeader(), 2, graph.rows(graph.lowRank())));
            return Explained.of(solved, graphs, graph::view, table.platform());
          }
        });
  }

  private static Dataset<Row> frame(
      Dataset<?> data, List<String> header, int texts, Stream<JointGraph.Line> lines) {
    return Frames.typed(
        data.sparkSession()
            .createDataFrame(
                lines.map(line -> Frames.row(line.texts(), line.numbers())).toList(),
                Frames.schema(header, texts)),
        data,
        1);
  }
}
