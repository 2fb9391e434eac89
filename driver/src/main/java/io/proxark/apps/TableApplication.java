package io.proxark.apps;

import io.proxark.control.Options;
import io.proxark.internal.engine.spark.SparkPlatform;
import io.proxark.internal.frames.Keywords;
import io.proxark.internal.io.CheckpointFolder;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.table.Blocking;
import io.proxark.internal.io.table.FrameTable;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.loop.Checkpoints;
import io.proxark.internal.loop.Loop;
import java.time.Duration;
import java.util.Map;
import java.util.OptionalInt;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;

/**
 * An application on a DataFrame, ready to solve on its executors.
 *
 * @param <T> its solution
 */
public final class TableApplication<T> {
  interface Runner<T> {
    Explained<T> run(Table table, Loop loop);
  }

  private final Dataset<?> data;
  private final Runner<T> runner;
  private final @Nullable String folder;
  private final Duration interval;

  TableApplication(Dataset<?> data, Runner<T> runner) {
    this(data, runner, null, Duration.ZERO);
  }

  private TableApplication(
      Dataset<?> data, Runner<T> runner, @Nullable String folder, Duration interval) {
    this.data = data;
    this.runner = runner;
    this.folder = folder;
    this.interval = interval;
  }

  /**
   * {@return a copy that saves its progress, and goes on from what it finds saved}
   *
   * @param folder one that the driver and the executors share
   * @param interval the least time between two saves
   */
  public TableApplication<T> withCheckpoints(String folder, Duration interval) {
    return new TableApplication<>(data, runner, folder, interval);
  }

  /** {@return the solution, with the default options} */
  public Solution<T> solve() {
    return explain(Options.defaults()).solution();
  }

  /**
   * {@return the solution, with its history and its report}
   *
   * @param options how to solve
   */
  public Explained<T> explain(Options options) {
    SparkPlatform platform = new SparkPlatform(data.sparkSession().sparkContext());
    Storage storage = new Storage(data.sparkSession().sessionState().newHadoopConf());
    Checkpoints checkpoints =
        folder == null
            ? null
            : new Checkpoints(
                new CheckpointFolder(storage, folder, Map.of()), interval, note -> {});
    return Keywords.around(
        () ->
            runner.run(
                new FrameTable(
                    data, "the data", platform, Blocking.on(platform, OptionalInt.empty())),
                new Loop(options, platform.meter(), options.listener().isPresent(), checkpoints)));
  }
}
