package io.proxark.apps;

import io.proxark.control.Options;
import io.proxark.internal.allocation.Choices;
import io.proxark.internal.apps.AllocationModel;
import io.proxark.internal.apps.ModelRun;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.engine.spark.Kept;
import io.proxark.internal.engine.spark.SparkEngine;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.io.table.Blocking;
import io.proxark.internal.io.table.FrameTable;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.report.View;
import io.proxark.internal.round.Round;
import io.proxark.internal.text.Texts;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Who gets how much of each item. Users and items have the types that they had in the input.
 *
 * @param shares user, item and share, for each share above 0. They are kept on the executors
 * @param prices item, price and used. A price is what one more unit of the item would add
 */
public record Allocation(Dataset<Row> shares, Dataset<Row> prices) {
  static Explained<Allocation> solve(
      Dataset<?> values,
      Dataset<?> capacities,
      @Nullable Dataset<?> users,
      @Nullable Dataset<?> start,
      Options options) {
    SparkPlatform platform = new SparkPlatform(values.sparkSession().sparkContext());
    Blocking blocking = Blocking.on(platform, OptionalInt.empty());
    Loop loop = new Loop(options, platform.meter(), options.listener().isPresent());
    try (AllocationModel model =
        AllocationModel.read(
            new AllocationModel.Input(
                new FrameTable(values, "the values", platform, blocking),
                new FrameTable(capacities, "the capacities", platform, blocking),
                users == null ? null : new FrameTable(users, "the users", platform, blocking),
                start == null ? null : new FrameTable(start, "the start", platform, blocking)),
            OptionalInt.empty(),
            options.warnings())) {
      ModelRun.Solved<AllocationModel.Solution> solved = model.solve(loop);
      AllocationModel.Solution solution = solved.outcome().solution();
      Allocation allocation =
          new Allocation(shares(model, solution, values), prices(model, solution, capacities));
      View view = model.view(solution);
      return Explained.of(solved, allocation, () -> view, platform);
    }
  }

  private static Dataset<Row> shares(
      AllocationModel model, AllocationModel.Solution solution, Dataset<?> values) {
    SparkEngine<UserBlock> engine = (SparkEngine<UserBlock>) model.blocks();
    Texts items = model.items();
    Round.Task<UserBlock, double[]> shares = solution.shares();
    try (Kept<List<Choices.Share>> kept =
        engine.keep(
            (block, memory) -> Choices.of(block).list(shares.run(block, memory)).toList())) {
      JavaRDD<Row> rows =
          kept.durable()
              .flatMap(
                  own ->
                      own.stream()
                          .map(
                              each ->
                                  RowFactory.create(
                                      each.user(), items.get(each.item()), each.share()))
                          .iterator());
      StructType schema =
          new StructType().add("user", "string").add("item", "string").add("share", "double");
      return values
          .sparkSession()
          .createDataFrame(rows, schema)
          .select(Frames.asIn(values, "user"), Frames.asIn(values, "item"), functions.col("share"));
    }
  }

  private static Dataset<Row> prices(
      AllocationModel model, AllocationModel.Solution solution, Dataset<?> capacities) {
    List<Row> rows =
        IntStream.range(0, model.items().count())
            .mapToObj(
                i ->
                    RowFactory.create(
                        model.items().get(i), solution.prices()[i], solution.used()[i]))
            .toList();
    StructType schema =
        new StructType().add("item", "string").add("price", "double").add("used", "double");
    return capacities
        .sparkSession()
        .createDataFrame(rows, schema)
        .select(Frames.asIn(capacities, "item"), functions.col("price"), functions.col("used"));
  }
}
