package io.proxark.internal.engine.spark;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Shared;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.ListIterator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.network.util.JavaUtils;
import org.jspecify.annotations.Nullable;

/**
 * The executors of a Spark application, which is neither started nor stopped here.
 *
 * @param heapPerTask in bytes: an executor's heap, over the tasks that it runs at once
 */
public record SparkPlatform(JavaSparkContext context, Meter meter, long heapPerTask)
    implements Platform {
  /**
   * More tasks for each core would balance a round no better, and each costs it a few milliseconds.
   */
  private static final int TASKS_PER_CORE = 4;

  /** Dynamic allocation with no limit is taken to reach this many cores. */
  private static final int UNLIMITED_CORES = 64;

  /** A task holds a block about twice while it packs it, beside a cache of half the heap. */
  private static final int HEAPS_PER_BLOCK = 6;

  /** Spark weighs a partition after its first element, and then only after every sixteenth. */
  private static final int HEAPS_PER_LATER_BLOCK = 64;

  public SparkPlatform(SparkContext context) {
    this(context, new Meter());
  }

  public SparkPlatform(SparkContext context, Meter meter) {
    this(JavaSparkContext.fromSparkContext(context), meter, heapPerTask(context));
  }

  private static long heapPerTask(SparkContext context) {
    if (context.isLocal()) {
      return Runtime.getRuntime().maxMemory() / context.defaultParallelism();
    }
    SparkConf conf = context.getConf();
    int executors = Math.max(1, context.statusTracker().getExecutorInfos().length - 1);
    int cores =
        conf.getInt("spark.executor.cores", Math.max(1, context.defaultParallelism() / executors));
    String memory = conf.get("spark.executor.memory", "1g");
    // A bare number is in MiB.
    return JavaUtils.byteStringAsMb(memory) * (1L << 20) / cores;
  }

  @Override
  public String name() {
    return "spark";
  }

  @Override
  public int cores() {
    return context.defaultParallelism();
  }

  /**
   * The most tasks of a round. It counts the executors that are asked for, since few may be alive
   * yet.
   */
  public int mostTasks() {
    SparkConf conf = context.getConf();
    long each = conf.getInt("spark.executor.cores", 1);
    long asked =
        Math.max(
            each * conf.getInt("spark.executor.instances", 0), conf.getInt("spark.cores.max", 0));
    if (!context.isLocal() && conf.getBoolean("spark.dynamicAllocation.enabled", false)) {
      int executors = conf.getInt("spark.dynamicAllocation.maxExecutors", Integer.MAX_VALUE);
      asked = Math.max(asked, executors == Integer.MAX_VALUE ? UNLIMITED_CORES : each * executors);
    }
    return (int) Math.min(Integer.MAX_VALUE, TASKS_PER_CORE * Math.max(cores(), asked));
  }

  /** The bytes at which the first block of a partition is full, or a later one. */
  public long blockBytes(boolean first) {
    return heapPerTask / (first ? HEAPS_PER_BLOCK : HEAPS_PER_LATER_BLOCK);
  }

  @Override
  public <T> T cancellably(Supplier<T> work) {
    return StandIn.during(context, work);
  }

  @Override
  public <T> Shared<T> share(T value) {
    return Jobs.Sent.of(context, value);
  }

  @Override
  public <S, B> SparkEngine<B> load(List<S> seeds, int tasks, Round.Task<S, B> build) {
    int[] first = Manifest.spread(seeds.size(), tasks);
    // Seeds inside Spark's partition objects would be sent with every task of every round.
    List<Jobs.Sent<List<S>>> sent =
        IntStream.range(0, first.length - 1)
            .mapToObj(
                p -> Jobs.Sent.of(context, List.copyOf(seeds.subList(first[p], first[p + 1]))))
            .toList();
    JavaRDD<Parcel<B>> blocks =
        context
            .parallelize(sent.stream().map(Bytes::of).toList(), sent.size())
            .mapPartitionsWithIndex(
                (index, handle) -> {
                  ListIterator<S> own =
                      Bytes.<Shared<List<S>>>read(handle.next()).value().listIterator();
                  return Parcel.each(
                      () ->
                          own.hasNext()
                              ? build.run(
                                  own.next(), new Memory(first[index] + own.previousIndex()))
                              : null);
                },
                false);
    SparkEngine<B> engine = new SparkEngine<>(this, blocks, first);
    engine.own(sent);
    return engine;
  }

  /**
   * An engine with the blocks that each small seed gives until a null, where seeds stand for so
   * many bytes of blocks in all.
   */
  public <S, B> SparkEngine<B> read(
      List<S> seeds, long bytes, Round.Task<S, Supplier<@Nullable B>> open) {
    int[] first =
        Manifest.spread(
            seeds.size(),
            (int) Math.min(seeds.size(), Math.max(mostTasks(), bytes / blockBytes(true) + 1)));
    Jobs.Sent<List<S>> sent = Jobs.Sent.of(context, List.copyOf(seeds));
    JavaRDD<Parcel<B>> blocks =
        context
            .parallelize(IntStream.range(0, first.length - 1).boxed().toList(), first.length - 1)
            .flatMap(
                p -> {
                  Deque<S> own = new ArrayDeque<>(sent.value().subList(first[p], first[p + 1]));
                  Deque<Supplier<@Nullable B>> opened = new ArrayDeque<>();
                  return Parcel.each(() -> next(own, opened, open));
                });
    SparkEngine<B> engine = new SparkEngine<>(this, blocks, null);
    engine.own(List.of(sent));
    return engine;
  }

  private static <S, B> @Nullable B next(
      Deque<S> seeds,
      Deque<Supplier<@Nullable B>> opened,
      Round.Task<S, Supplier<@Nullable B>> open) {
    B block = opened.isEmpty() ? null : opened.getFirst().get();
    while (block == null && !seeds.isEmpty()) {
      opened.clear();
      opened.add(open.run(seeds.removeFirst(), new Memory(0)));
      block = opened.getFirst().get();
    }
    return block;
  }

  /**
   * An engine with the blocks that each run of partitions gives until a null.
   *
   * @param order of the partitions
   * @param most the number of runs, unless there are fewer partitions
   */
  public <T, B> SparkEngine<B> pack(
      JavaRDD<T> elements,
      int[] order,
      int most,
      Round.Task<Iterator<T>, Supplier<@Nullable B>> open) {
    return new SparkEngine<>(
        this,
        Lineage.of(InOrder.coalesce(elements, order, most))
            .mapPartitionsWithIndex(
                (index, run) -> Parcel.each(open.run(run, new Memory(index))), false),
        null);
  }

  /** An engine with one block for each element, in order. It takes one job to count them. */
  public <T, B> SparkEngine<B> adopt(
      JavaRDD<T> elements,
      org.apache.spark.api.java.function.Function<T, B> convert,
      Engine.Fingerprint<B> guard) {
    SparkEngine<B> engine =
        new SparkEngine<>(
            this,
            elements
                .map(convert)
                .mapPartitions(own -> Parcel.each(() -> own.hasNext() ? own.next() : null)),
            null);
    try {
      engine.guard(guard);
      require(engine.blocks() > 0, "the RDD holds no block; a problem needs at least one");
      return engine;
    } catch (Exception e) {
      engine.close();
      throw e;
    }
  }
}
