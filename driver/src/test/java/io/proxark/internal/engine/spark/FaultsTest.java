package io.proxark.internal.engine.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.proxark.control.Options;
import io.proxark.control.Progress;
import io.proxark.control.Status;
import io.proxark.internal.data.Examples;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.LocalPlatform;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.io.Storage;
import io.proxark.internal.io.table.Blocking;
import io.proxark.internal.io.table.Encoder;
import io.proxark.internal.io.table.LibsvmTable;
import io.proxark.internal.io.table.ReadOptions;
import io.proxark.internal.io.table.Table;
import io.proxark.internal.io.table.TextFiles;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loss.Families;
import io.proxark.internal.model.Features;
import io.proxark.internal.model.LinearModel;
import io.proxark.internal.model.ModelSpec;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Shared;
import io.proxark.internal.route.Fitter;
import io.proxark.internal.route.Split;
import io.proxark.internal.terms.Schema;
import io.proxark.testing.References;
import io.proxark.testing.TestSpark;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.storage.BlockId;
import org.apache.spark.storage.BlockManager;
import org.apache.spark.storage.BroadcastBlockId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Faults in the middle of a solve, on real Spark. Each must happen, and must not change the answer.
 */
class FaultsTest {
  private static final AtomicInteger HAPPENED = new AtomicInteger();
  private static final int EVERY = 7;

  enum Fault {
    FAILED_TASK,
    TASK_RUN_TWICE,
    EVICTED_CACHE,
    /** What the loss of an executor does to the registers. */
    LOST_STATE,
    LOST_STATE_AND_SNAPSHOT,
    NONE
  }

  /** An engine whose every seventh round suffers the fault. */
  private static final class Faulty<B> implements Engine<B> {
    private final SparkEngine<B> engine;
    private final Fault fault;
    private int rounds;

    Faulty(Engine<B> engine, Fault fault) {
      this.engine = (SparkEngine<B>) engine;
      this.fault = fault;
    }

    @Override
    public <R> R run(Round<? super B, R> round) {
      if (++rounds % EVERY != 0) {
        return engine.run(round);
      }
      boolean total = fault == Fault.LOST_STATE_AND_SNAPSHOT && rounds == 15 * EVERY;
      if (fault == Fault.EVICTED_CACHE || total) {
        for (BlockId block : stored(BlockId::isRDD)) {
          SparkEnv.get().blockManager().removeBlock(block, true);
          HAPPENED.incrementAndGet();
        }
      }
      if (fault == Fault.LOST_STATE || total) {
        PartitionState.drop(engine.id());
      }
      return engine.run(
          new Round<B, R>(
              round.name(),
              round.access(),
              round.answerSize(),
              failing(round.task(), fault),
              round.merge()));
    }

    private static <B, R> Round.Task<B, R> failing(Round.Task<? super B, R> task, Fault fault) {
      return (block, memory) -> {
        if (memory.block() == 1 && TaskContext.get().attemptNumber() == 0) {
          if (fault == Fault.FAILED_TASK) {
            fail();
          } else if (fault == Fault.TASK_RUN_TWICE) {
            // The task does all its work and publishes its state, and only then is reported as
            // failed.
            TaskContext.get()
                .addTaskCompletionListener(
                    (org.apache.spark.util.TaskCompletionListener) context -> fail());
          }
        }
        return task.run(block, memory);
      };
    }

    private static void fail() {
      HAPPENED.incrementAndGet();
      throw new IllegalStateException("an injected fault");
    }

    @Override
    public <C> Engine<C> map(Round.Task<? super B, C> change) {
      return new Faulty<>(engine.map(change), fault);
    }

    @Override
    public <P, C> Engine<C> exchange(
        int blocks, Round.Task<? super B, List<P>> cut, Round.Task<List<P>, C> assemble) {
      return new Faulty<>(engine.exchange(blocks, cut, assemble), fault);
    }

    @Override
    public <S, P, C> Engine<C> receive(
        Engine<S> senders, Round.Task<S, List<P>> cut, Receiver<B, P, C> receiver) {
      return new Faulty<>(engine.receive(senders, cut, receiver), fault);
    }

    @Override
    public void guard(Fingerprint<? super B> hash) {
      engine.guard(hash);
    }

    @Override
    public int blocks() {
      return engine.blocks();
    }

    @Override
    public Platform platform() {
      return engine.platform();
    }

    @Override
    public <T> Shared<T> share(T value) {
      return engine.share(value);
    }

    @Override
    public void reset() {
      engine.reset();
    }

    @Override
    public void evict() {
      engine.evict();
    }

    @Override
    public void close() {
      engine.close();
    }
  }

  static List<BlockId> stored(Predicate<BlockId> test) {
    List<BlockId> found = new ArrayList<>();
    for (var entries = SparkEnv.get().blockManager().blockInfoManager().entries();
        entries.hasNext(); ) {
      found.add(entries.next()._1());
    }
    return found.stream().filter(test).toList();
  }

  private static Outcome<LinearModel> fit(
      Platform platform, Fault fault, Split split, Families loss, Options options) {
    Storage storage = Storage.fromEnvironment();
    String file = "datasets/heart_scale.libsvm";
    Table table =
        new LibsvmTable(
            new TextFiles(
                storage,
                file,
                storage.list(file),
                ReadOptions.DETECT,
                platform,
                new Blocking(2, true)));
    Engine<Examples> rows =
        table.scan(
            new Encoder(table, Schema.ofVectors("features", "label", null, null, List.of()), true));
    try (TrainingData data =
        new TrainingData(
            fault == Fault.NONE ? rows : new Faulty<>(rows, fault),
            file,
            summary -> new Features(1, 13, null))) {
      ModelSpec spec = ModelSpec.elasticNet(References.family(loss), 0.5);
      return new Fitter(
              data, spec, split, OptionalInt.empty(), new Loop(options, platform.meter(), false))
          .fit(0.01);
    }
  }

  static Stream<Arguments> faults() {
    return Stream.of(Fault.FAILED_TASK, Fault.TASK_RUN_TWICE, Fault.EVICTED_CACHE, Fault.LOST_STATE)
        .flatMap(
            fault ->
                Stream.of(
                    Arguments.of(fault, Split.ROWS, "parallel-ppa", Families.LOGISTIC),
                    Arguments.of(fault, Split.ROWS, "gr-ppa", Families.LOGISTIC),
                    Arguments.of(fault, Split.COLUMNS, "parallel-ppa", Families.LOGISTIC),
                    Arguments.of(fault, Split.ROWS, "auto", Families.HINGE)));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void aFaultLeavesTheAnswerAsItIs(Fault fault, Split split, String method, Families loss) {
    Options any = Options.defaults().withMethod(method).withTolerance(1e-11);
    // A parameter keeps the columns on their blocks. By rows, the first rounds renew the metrics,
    // which a recovery must then replay.
    Options options = split == Split.COLUMNS ? any.withParameter("gamma", 1.5) : any;
    Outcome<LinearModel> expected = fit(new LocalPlatform(), Fault.NONE, split, loss, options);
    HAPPENED.set(0);
    Platform platform = TestSpark.platform();
    Outcome<LinearModel> found = fit(platform, fault, split, loss, options);
    assertThat(fault == Fault.LOST_STATE ? platform.meter().recoveries() : HAPPENED.get())
        .isPositive();
    assertThat(found.status()).isEqualTo(Status.OPTIMAL);
    assertThat(found.solution().coefficients()[0])
        .containsExactly(expected.solution().coefficients()[0], within(1e-8));
  }

  /**
   * The state is lost in the seventh round, after metrics were renewed, and more are renewed later.
   */
  @ParameterizedTest
  @ValueSource(strings = {"parallel-ppa", "gr-ppa"})
  void renewedMetricsAreRestoredExactly(String method) {
    Options options = Options.defaults().withMethod(method).withTolerance(1e-11);
    Platform platform = TestSpark.platform();
    Outcome<LinearModel> found =
        fit(platform, Fault.LOST_STATE, Split.ROWS, Families.LOGISTIC, options);
    Outcome<LinearModel> calm =
        fit(TestSpark.platform(), Fault.NONE, Split.ROWS, Families.LOGISTIC, options);
    assertThat(platform.meter().recoveries()).isGreaterThan(1);
    assertThat(found.history().stream().map(Progress::gap))
        .containsExactlyElementsOf(calm.history().stream().map(Progress::gap).toList());
  }

  /**
   * Slow enough to pass a snapshot, and exact, since these blocks keep nothing that changes an
   * answer.
   */
  @Test
  void lostStateIsRebuiltExactlyFromABoundedLineage() {
    Set<Integer> before = TestSpark.cachedRdds();
    List<Integer> depths = new ArrayList<>();
    Platform platform = TestSpark.platform();
    Options plain =
        Options.defaults()
            .withMethod("parallel-ppa")
            .withPlain(true)
            .withTolerance(0)
            .withMaxIterations(260);
    Options watched =
        plain.withListener(
            progress ->
                depths.add(
                    TestSpark.platform().context().getPersistentRDDs().entrySet().stream()
                        .filter(
                            rdd ->
                                !before.contains(rdd.getKey()) && progress.iteration() % 130 == 0)
                        .mapToInt(rdd -> (int) rdd.getValue().toDebugString().lines().count())
                        .sum()));
    assertThat(
            fit(platform, Fault.LOST_STATE, Split.COLUMNS, Families.LOGISTIC, watched)
                .solution()
                .coefficients())
        .isDeepEqualTo(
            fit(new LocalPlatform(), Fault.NONE, Split.COLUMNS, Families.LOGISTIC, plain)
                .solution()
                .coefficients());
    assertThat(platform.meter().recoveries()).isGreaterThan(4);
    assertThat(depths.stream().filter(depth -> depth > 0).toList())
        .hasSize(2)
        .containsOnly(Collections.max(depths));
  }

  @Test
  void withEveryCopyGoneTheMethodRestartsAndSaysSo() {
    List<String> warnings = new ArrayList<>();
    Options options =
        Options.defaults().withMethod("parallel-ppa").withPlain(true).withWarnings(warnings::add);
    Outcome<LinearModel> found =
        fit(
            TestSpark.platform(),
            Fault.LOST_STATE_AND_SNAPSHOT,
            Split.COLUMNS,
            Families.LOGISTIC,
            options.withParameter("beta", 0.3));
    assertThat(warnings).singleElement().asString().contains("restarts");
    assertThat(found.status()).isEqualTo(Status.OPTIMAL);
    assertThat(found.last().objective())
        .isCloseTo(
            fit(new LocalPlatform(), Fault.NONE, Split.ROWS, Families.LOGISTIC, Options.defaults())
                .last()
                .objective(),
            withinPercentage(2e-4));
  }

  /**
   * Our own broadcasts hold a parcel; Spark cleans up those of its task binaries by itself. A
   * cancelled task may cache the value of a destroyed one again, but never its pieces.
   */
  private static Set<Long> ourBroadcasts() {
    BlockManager manager = SparkEnv.get().blockManager();
    return stored(block -> block instanceof BroadcastBlockId id && id.field().isEmpty()).stream()
        .filter(
            block ->
                manager
                    .memoryStore()
                    .getValues(block)
                    .exists(
                        all ->
                            all.next() instanceof org.apache.spark.SerializableWritable<?> wrapped
                                && wrapped.value() instanceof Envelope))
        .map(block -> ((BroadcastBlockId) block).broadcastId())
        .filter(id -> manager.getStatus(new BroadcastBlockId(id, "piece0")).isDefined())
        .collect(Collectors.toSet());
  }

  @Test
  void cancellingTheJobsEndsTheSolveAndLeavesNothingBehind() throws InterruptedException {
    Set<Integer> before = TestSpark.cachedRdds();
    SparkPlatform platform = TestSpark.platform();
    // Models of other tests may still hold theirs.
    Set<Long> others = ourBroadcasts();
    platform.context().setJobGroup("mine", "my own description");
    AtomicBoolean started = new AtomicBoolean();
    AtomicBoolean ended = new AtomicBoolean();
    Thread canceller =
        new Thread(
            () -> {
              while (!ended.get()) {
                if (started.get()) {
                  platform.context().cancelJobGroup("mine");
                }
                java.util.concurrent.locks.LockSupport.parkNanos(1_000_000);
              }
            });
    canceller.start();
    Options endless =
        Options.defaults()
            .withMethod("parallel-ppa")
            .withParameter("gamma", 1.5)
            .withTolerance(0)
            .withMaxIterations(3000)
            .withListener(progress -> started.set(!others.containsAll(ourBroadcasts())));
    try {
      assertThatThrownBy(() -> fit(platform, Fault.NONE, Split.COLUMNS, Families.HINGE, endless))
          .hasMessageContaining("cancelled");
      assertThat(platform.context().getLocalProperty("spark.job.description"))
          .isEqualTo("my own description");
    } finally {
      ended.set(true);
      canceller.join();
      platform.context().clearJobGroup();
    }
    assertThat(TestSpark.cachedRdds()).isEqualTo(before);
    for (int wait = 0; wait < 600 && !others.containsAll(ourBroadcasts()); wait++) {
      Thread.sleep(50);
    }
    assertThat(others).containsAll(ourBroadcasts());
  }

  @Test
  void severalFitsRunAtOnce() {
    Options options = Options.defaults().withMethod("gr-ppa");
    List<Outcome<LinearModel>> fits =
        Stream.of(Split.ROWS, Split.COLUMNS, Split.ROWS)
            .map(
                split ->
                    java.util.concurrent.CompletableFuture.supplyAsync(
                        () ->
                            fit(
                                TestSpark.platform(),
                                Fault.NONE,
                                split,
                                Families.LOGISTIC,
                                options),
                        work -> new Thread(work).start()))
            .toList()
            .stream()
            .map(java.util.concurrent.CompletableFuture::join)
            .toList();
    assertThat(fits).allMatch(fit -> fit.status() == Status.OPTIMAL);
    assertThat(fits.get(2).solution().coefficients())
        .isDeepEqualTo(fits.get(0).solution().coefficients());
    assertThat(fits.get(1).last().objective())
        .isCloseTo(fits.get(0).last().objective(), withinPercentage(2e-4));
  }

  @Test
  void largeAnswersAddUpOnExecutorsInOrder() {
    SparkPlatform platform = TestSpark.platform();
    try (Engine<Integer> engine =
        platform.load(IntStream.range(0, 12).boxed().toList(), (seed, memory) -> seed)) {
      Round<Integer, String> names =
          new Round<>(
              "names",
              Round.Access.WRITE,
              Integer.MAX_VALUE,
              (block, memory) ->
                  block + TaskContext.get().getLocalProperty("spark.job.description"),
              String::concat);
      assertThat(engine.run(names))
          .isEqualTo(
              IntStream.range(0, 12)
                  .mapToObj(k -> k + "Proxark: names")
                  .collect(Collectors.joining()));
      long before = platform.meter().bytes();
      assertThat(
              engine.run(
                  Round.sum(
                      "ones",
                      Round.Access.NONE,
                      Integer.MAX_VALUE,
                      (block, memory) -> Vectors.filled(10_000, 1))))
          .containsOnly(12);
      assertThat(platform.meter().bytes() - before).isLessThan(3 * 80_000);
    }
  }
}
