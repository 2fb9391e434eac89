package io.proxark.apps;

import io.proxark.internal.apps.ModelRun;
import io.proxark.internal.apps.NumberTable;
import io.proxark.internal.apps.TallLowRank;
import io.proxark.internal.engine.spark.Kept;
import io.proxark.internal.engine.spark.SparkEngine;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.lowrank.Rows;
import io.proxark.internal.report.View;
import io.proxark.internal.round.Round;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * The parts of a table. The first two have its kept columns and its columns of numbers, and stay on
 * the executors.
 *
 * @param lowRank for a completion, the table with its missing cells filled in
 * @param sparse the errors; all 0 for a completion
 * @param basis a row for each column of numbers, with the right singular vectors v1, v2, …
 * @param singularValues those of the low-rank part, falling
 */
public record TableParts(
    Dataset<Row> lowRank, Dataset<Row> sparse, Dataset<Row> basis, double[] singularValues) {
  static TableApplication<TableParts> of(
      Dataset<?> data, List<String> keep, Function<NumberTable, TallLowRank> statement) {
    return new TableApplication<>(
        data,
        (source, loop) -> {
          try (NumberTable table = NumberTable.read(source, keep, List.of(), loop)) {
            TallLowRank model = statement.apply(table);
            ModelRun.Solved<TallLowRank.Found> solved = model.solve(loop);
            TallLowRank.Found found = solved.outcome().solution();
            DenseMatrix vectors = found.basis().transpose();
            Dataset<Row> basis =
                data.sparkSession()
                    .createDataFrame(
                        IntStream.range(0, vectors.rows())
                            .mapToObj(
                                j -> Frames.row(List.of(table.columns().get(j)), vectors.row(j)))
                            .toList(),
                        Frames.schema(TallLowRank.basisHeader(vectors.columns()), 1));
            View view = model.view(found);
            return Explained.of(
                solved,
                new TableParts(
                    frame(data, table, found.lowRank()),
                    frame(data, table, found.sparse()),
                    basis,
                    found.values()),
                () -> view,
                source.platform());
          }
        });
  }

  private static Dataset<Row> frame(
      Dataset<?> data, NumberTable table, Round.Task<Rows, Rows> part) {
    try (Kept<Rows> kept = ((SparkEngine<Rows>) table.blocks()).keep(part)) {
      JavaRDD<Row> rows =
          kept.durable()
              .flatMap(
                  own ->
                      IntStream.range(0, own.cells().rows())
                          .mapToObj(
                              row ->
                                  Frames.row(
                                      own.ids().stream().map(ids -> ids.get(row)).toList(),
                                      own.cells().row(row)))
                          .iterator());
      List<String> header = Stream.concat(table.ids().stream(), table.columns().stream()).toList();
      return Frames.typed(
          data.sparkSession().createDataFrame(rows, Frames.schema(header, table.ids().size())),
          data,
          table.ids().size());
    }
  }
}
