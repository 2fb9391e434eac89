package io.proxark.internal.engine.spark;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.Block;
import io.proxark.Functions;
import io.proxark.Operators;
import io.proxark.Problem;
import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.fit.EngineChoice;
import io.proxark.internal.fit.FitJob;
import io.proxark.internal.fit.FitRequest;
import io.proxark.internal.fit.FitResult;
import io.proxark.internal.fit.Packing;
import io.proxark.internal.fit.Selection;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.table.Blocking;
import io.proxark.internal.io.table.CsvTable;
import io.proxark.internal.io.table.FrameTable;
import io.proxark.internal.io.table.ReadOptions;
import io.proxark.internal.io.table.Roles;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.io.table.TextFiles;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Families;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.objective.Keeper;
import io.proxark.internal.round.Round;
import io.proxark.internal.route.Split;
import io.proxark.internal.terms.Schema;
import io.proxark.testing.TestSpark;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.spark.MapOutputTrackerMaster;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.DenseVector;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.BlockId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Sources that give something else when Spark computes them again, and partitions of awkward sizes.
 */
class RebuiltBlocksTest {
  private static final int ROWS = 2000;
  private static final StructType SCHEMA =
      new StructType().add("label", "double").add("features", SQLDataTypes.VectorType());

  /** How often a partition of a source has been computed. */
  private static final AtomicInteger COMPUTED = new AtomicInteger();

  private enum Source {
    STABLE,
    REORDERED,
    RESAMPLED
  }

  private static Row row(long number) {
    SplittableRandom random = new SplittableRandom(number);
    double[] x = Vectors.of(5, j -> random.nextGaussian());
    return RowFactory.create(
        x[0] - x[1] + random.nextGaussian() > 0 ? 1.0 : 0.0, new DenseVector(x));
  }

  private static Dataset<Row> frame(Source source, int partitions) {
    JavaRDD<Row> rows =
        TestSpark.get()
            .range(0, ROWS, 1, partitions)
            .javaRDD()
            .glom()
            .flatMap(
                numbers -> {
                  List<Long> own = new ArrayList<>(numbers);
                  Collections.shuffle(
                      own, new Random(source == Source.STABLE ? 0 : COMPUTED.incrementAndGet()));
                  return own.stream()
                      .skip(source == Source.RESAMPLED ? own.size() / 2 : 0)
                      .map(RebuiltBlocksTest::row)
                      .iterator();
                });
    return TestSpark.get().createDataFrame(rows, SCHEMA);
  }

  private static void evict() {
    FaultsTest.stored(BlockId::isRDD)
        .forEach(block -> SparkEnv.get().blockManager().removeBlock(block, true));
  }

  /** Every block is evicted after each third iteration. */
  private static Options evicting(List<String> warnings) {
    return Options.defaults()
        .withWarnings(warnings::add)
        .withListener(
            progress -> {
              if (progress.iteration() % 3 == 1) {
                evict();
              }
            });
  }

  private static FitResult fit(
      Dataset<Row> frame, SparkPlatform platform, Families loss, Options options) {
    Table table =
        new FrameTable(frame, "the frame", platform, Blocking.on(platform, OptionalInt.empty()));
    Schema schema = Schema.ofVectors("features", "label", null, null, List.of());
    return new FitJob(
            settled ->
                Packing.of(
                    table,
                    schema,
                    Roles.Missing.ERROR,
                    Packing.Purpose.CLASSES,
                    note -> {},
                    settled),
            schema,
            FitRequest.of(
                data -> ModelSpec.elasticNet(loss.with(0), 0),
                Selection.at(0.01),
                new double[0],
                new FitRequest.Placement(EngineChoice.SPARK, Split.ROWS, OptionalInt.empty())))
        .run(new Loop(options, platform.meter(), false), Keeper.NONE, note -> {});
  }

  private static double calm(Families loss) {
    return fit(frame(Source.STABLE, 4), TestSpark.platform(), loss, Options.defaults())
        .outcome()
        .last()
        .objective();
  }

  @ParameterizedTest
  @CsvSource({"STABLE, HINGE", "REORDERED, HINGE", "REORDERED, LOGISTIC"})
  void anotherOrderLeavesTheAnswerAsItIs(Source source, Families loss) {
    List<String> warnings = new ArrayList<>();
    Outcome<LinearModel> found =
        fit(frame(source, 4), TestSpark.platform(), loss, evicting(warnings)).outcome();

    assertThat(found.status()).isEqualTo(Status.OPTIMAL);
    assertThat(found.last().objective()).isCloseTo(calm(loss), withinPercentage(2e-4));
    assertThat(found.last().rounds()).isLessThan(100);
    assertThat(warnings).hasSize(source == Source.STABLE ? 0 : 1);
  }

  @Test
  void otherRowsStartTheFitAgainOnACopyThatStays() {
    List<String> warnings = new ArrayList<>();
    FitResult found =
        fit(
            frame(Source.RESAMPLED, 4),
            TestSpark.platform(),
            Families.LOGISTIC,
            evicting(warnings));

    assertThat(found.outcome().status()).isEqualTo(Status.OPTIMAL);
    assertThat(warnings).singleElement().asString().contains("starts again");
  }

  @Test
  void ifThatCopyIsLostTooTheFitStopsWithTheRemedy() {
    Options options =
        Options.defaults()
            .withWarnings(warning -> {})
            .withListener(
                progress -> {
                  evict();
                  ((MapOutputTrackerMaster) SparkEnv.get().mapOutputTracker())
                      .removeOutputsOnExecutor("driver");
                });

    assertThatThrownBy(
            () -> fit(frame(Source.RESAMPLED, 4), TestSpark.platform(), Families.LOGISTIC, options))
        .hasMessageContainingAll("the data changed", "checkpoint()");
  }

  @Test
  void aUsersBlockThatChangesIsRefused() {
    JavaRDD<Block> blocks =
        TestSpark.platform()
            .context()
            .parallelize(List.of(1, 2), 2)
            .map(
                k ->
                    Block.of(
                        Functions.squaredL2(COMPUTED.incrementAndGet()), Operators.identity(2, k)));

    assertThatThrownBy(
            () ->
                Problem.minimize(blocks)
                    .equalTo(1, 2)
                    .solve(evicting(new ArrayList<>()).withTolerance(0)))
        .hasMessageContaining("the data changed");
  }

  @Test
  void aLargePartitionIsCutIntoBlocksThatFit() {
    SparkPlatform small = new SparkPlatform(TestSpark.platform().context(), new Meter(), 400_000);
    FitResult found =
        fit(frame(Source.STABLE, 1), small, Families.HINGE, evicting(new ArrayList<>()));

    // A row of five numbers takes at least 48 bytes.
    assertThat(found.blocks())
        .isGreaterThan((int) ((48 * ROWS - small.blockBytes(true)) / small.blockBytes(false)));
    assertThat(found.rows()).isEqualTo(ROWS);
    assertThat(found.outcome().last().objective())
        .isCloseTo(calm(Families.HINGE), withinPercentage(2e-4));
  }

  private static Round<Object, List<Integer>> tasks() {
    return Round.list("tasks", (block, memory) -> TaskContext.getPartitionId());
  }

  @Test
  void manyPartitionsOrBlocksAreFewTasks() {
    SparkPlatform platform = TestSpark.platform();
    Storage storage = Storage.fromEnvironment();
    String file = "datasets/wdbc.csv";
    Table text =
        new CsvTable(
            new TextFiles(
                storage,
                file,
                storage.list(file),
                ReadOptions.DETECT,
                platform,
                new Blocking(200, true)));

    assertThat(
            fit(frame(Source.STABLE, 1000), platform, Families.LOGISTIC, Options.defaults())
                .blocks())
        .isEqualTo(8);
    try (Engine<Boolean> blocks = text.scan((cursor, memory) -> cursor.next());
        Engine<Integer> more =
            blocks.<Integer, Integer>exchange(
                300, (block, memory) -> List.of(1), (pieces, memory) -> pieces.size())) {
      assertThat(blocks.run(tasks())).hasSizeGreaterThan(190).allMatch(task -> task < 8);
      assertThat(more.run(tasks())).hasSize(300).allMatch(task -> task < 8);
    }
  }

  private static final AtomicInteger ANSWERS = new AtomicInteger();

  private static Round<Integer, double[]> count(long size) {
    return Round.sum(
        "count",
        Round.Access.WRITE,
        size,
        (block, memory) -> {
          memory.put(0, new double[] {memory.registers().getOrDefault(0L, new double[1])[0] + 1});
          return memory.get(0).clone();
        });
  }

  /** As when a speculative copy wins, or a task gives up waiting for its executor. */
  @ParameterizedTest
  @ValueSource(longs = {0, Integer.MAX_VALUE})
  void aTaskAwayFromItsStateCostsThatBlockAlone(long size) {
    try (SparkEngine<Integer> engine =
        TestSpark.platform()
            .load(IntStream.range(0, 6).boxed().toList(), 6, (seed, memory) -> seed)) {
      engine.run(count(size));
      PartitionState.drop(engine.id(), 2);
      ANSWERS.set(0);
      Round<Integer, String> names =
          new Round<>(
              "names",
              Round.Access.READ,
              size,
              (block, memory) ->
                  ANSWERS.incrementAndGet() > 0 ? block + ":" + (int) memory.get(0)[0] + " " : "",
              String::concat);

      assertThat(engine.run(names)).isEqualTo("0:1 1:1 2:1 3:1 4:1 5:1 ");
      assertThat(ANSWERS).hasValue(6);
    }
  }

  @Test
  void aSnapshotIsTakenThoughItsTaskLacksTheState() {
    SparkPlatform platform = TestSpark.platform();
    try (SparkEngine<Integer> engine = platform.load(List.of(0, 1), 2, (seed, memory) -> seed)) {
      long id = engine.id();
      Round<Integer, double[]> count = count(0);
      // The merge runs on the driver, after the round and before any snapshot.
      Round<Integer, double[]> losing =
          new Round<>(
              "count",
              Round.Access.WRITE,
              0,
              count.task(),
              (earlier, later) -> {
                if (earlier[0] >= 100) {
                  PartitionState.drop(id, 1);
                }
                return Vectors.plus(earlier, later);
              });
      IntStream.range(0, 104).forEach(k -> engine.run(losing));

      assertThat(engine.run(count)).containsExactly(2 * 105);
      assertThat(requireNonNull(platform.meter().costs().get("save block state")).rounds())
          .isEqualTo(1);
    }
  }
}
