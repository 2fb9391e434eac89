package io.proxark.internal.engine.spark;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.engine.StateLostException;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Shared;
import io.proxark.spi.InvalidInputException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * Runs each round as one job on cached partitions.
 *
 * <p>Registers stay in executor memory ({@link PartitionState}). A task that does not find the
 * version it needs says so; the round is then run again with the {@link Journal}, from which that
 * task rebuilds its registers.
 */
public final class SparkEngine<B> implements Engine<B> {
  private static final AtomicLong NEXT_ID = new AtomicLong();
  private static final ConcurrentSkipListSet<Long> OPEN = new ConcurrentSkipListSet<>();

  private static final int LARGEST_INLINE_BYTES = 512 << 10;

  /**
   * Past twice this many bytes of answers, a second stage spares the driver a cost that grows with
   * K.
   */
  private static final long LARGEST_DIRECT_BYTES = 2L << 20;

  private static final int FEWEST_RUNS = 2;

  /** A task that merges answers holds them all. */
  private static final long LARGEST_MERGED_BYTES = 64L << 20;

  private final SparkPlatform platform;
  private final JavaRDD<Parcel<B>> blocks;
  private final int[] firstBlocks;
  private final long id;
  private final Journal journal = new Journal();
  private final List<Jobs.Sent<?>> shared = new ArrayList<>();
  private final List<Jobs.Sent<?>> seeds = new ArrayList<>();
  private int epoch;
  private boolean used;

  SparkEngine(SparkPlatform platform, JavaRDD<Parcel<B>> blocks, int[] firstBlocks) {
    this.platform = platform;
    this.blocks = blocks.persist(StorageLevel.MEMORY_AND_DISK()).setName("Proxark blocks");
    this.firstBlocks = firstBlocks;
    synchronized (OPEN) {
      id = NEXT_ID.getAndIncrement();
      OPEN.add(id);
    }
  }

  void own(List<? extends Jobs.Sent<?>> broadcasts) {
    seeds.addAll(broadcasts);
  }

  long id() {
    return id;
  }

  @Override
  public int blocks() {
    return firstBlocks[firstBlocks.length - 1];
  }

  @Override
  public Platform platform() {
    return platform;
  }

  @Override
  public <R> R run(Round<? super B, R> round) {
    used = true;
    byte[] message = Bytes.of(round);
    Reply<R> reply = submit(round, message, null);
    if (reply.missing()) {
      platform.meter().countRecovery();
      Jobs.Sent<byte[][]> past = Jobs.Sent.of(platform.context(), journal.rounds());
      try {
        reply = submit(round, message, new RoundTask.Replay(journal.snapshotVersion(), past));
      } finally {
        destroy(past);
      }
    }
    if (reply.error() != null) {
      throw new InvalidInputException(reply.error());
    }
    if (reply.missing()) {
      throw new StateLostException();
    }
    if (round.access() == Round.Access.WRITE) {
      journal.add(message);
      if (journal.isLong()) {
        capture("save block state", (block, memory) -> memory.registers())
            .ifPresent(journal::restart);
      }
    }
    return requireNonNull(reply.answer());
  }

  private <R> Reply<R> submit(
      Round<? super B, R> round, byte[] message, RoundTask.@Nullable Replay replay) {
    long start = System.nanoTime();
    Shared<byte[]> carrier =
        message.length > LARGEST_INLINE_BYTES
            ? Jobs.Sent.of(platform.context(), message)
            : new Jobs.Inline<>(message);
    RoundTask<B> task = new RoundTask<>(stamp(), firstBlocks, carrier, replay);
    int partitions = firstBlocks.length - 1;
    long answerBytes = Math.max(1, Double.BYTES * round.answerSize());
    long runs = Math.max(FEWEST_RUNS, LARGEST_DIRECT_BYTES / answerBytes);
    int fanIn = (int) Math.max(4, LARGEST_MERGED_BYTES / answerBytes);
    try {
      List<byte[]> replies =
          Jobs.named(
              blocks.context(),
              round.name(),
              () -> {
                if (partitions > 2 * runs) {
                  return Jobs.throughTree(
                      replies(task, replay != null), (int) runs, fanIn, round.merge());
                }
                return replay == null ? Jobs.direct(blocks, task) : replies(task, true).collect();
              });
      platform
          .meter()
          .countRound(
              round.name(),
              start,
              message.length + replies.stream().mapToLong(reply -> reply.length).sum());
      return Reply.merge(replies, round.merge());
    } finally {
      if (carrier instanceof Jobs.Sent<?> sent) {
        destroy(sent);
      }
    }
  }

  private JavaRDD<byte[]> replies(RoundTask<B> task, boolean withSnapshot) {
    JavaRDD<Parcel<Map<Long, double[]>>> snapshot = journal.snapshot();
    return withSnapshot && snapshot != null
        ? blocks.zipPartitions(
            snapshot,
            (own, saved) ->
                List.of(
                        task.run(
                            TaskContext.getPartitionId(),
                            Parcel.only(own),
                            Parcel.only(saved).open()))
                    .iterator())
        : blocks.mapPartitionsWithIndex(
            (index, own) -> List.of(task.run(index, Parcel.only(own), List.of())).iterator(),
            false);
  }

  private Stamp stamp() {
    return new Stamp(id, epoch, journal.version(), OPEN.first());
  }

  /** Caches what a task reads from the present registers; nothing if a partition lacked them. */
  private <T> Optional<JavaRDD<Parcel<T>>> capture(String name, Round.Task<? super B, T> task) {
    Stamp stamp = stamp();
    int[] first = firstBlocks;
    // As bytes, since the result may outlive the broadcasts that the task refers to.
    byte[] packed = Bytes.of(task);
    JavaRDD<Parcel<T>> captured =
        blocks
            .mapPartitionsWithIndex(
                (index, partition) -> {
                  List<B> own = Parcel.only(partition).open();
                  PartitionState state = PartitionState.of(stamp, index, first[index], own.size());
                  List<Map<Long, double[]>> registers = state.registers(stamp);

                  return List.of(
                          Parcel.of(
                              () ->
                                  registers == null
                                      ? List.<T>of()
                                      : runEach(
                                          Bytes.<Round.Task<B, T>>read(packed),
                                          own,
                                          state.open(registers))))
                      .iterator();
                },
                false)
            .setName("Proxark: " + name)
            .persist(
                blocks.context().isLocal()
                    ? StorageLevel.MEMORY_AND_DISK()
                    : StorageLevel.MEMORY_AND_DISK_2());
    boolean whole = false;
    long start = System.nanoTime();
    try {
      whole =
          blocks()
              == Jobs.named(
                  blocks.context(),
                  name,
                  () -> captured.map(parcel -> parcel.open().size()).reduce(Integer::sum));
      platform.meter().countRound(name, start, 0);
      return whole ? Optional.of(captured) : Optional.empty();
    } finally {
      if (!whole) {
        captured.unpersist(false);
      }
    }
  }

  private static <B, T> List<T> runEach(
      Round.Task<? super B, T> task, List<B> own, List<Memory> memories) {
    return IntStream.range(0, memories.size())
        .mapToObj(k -> task.run(own.get(k), memories.get(k)))
        .toList();
  }

  /** One vector for each block, read from its registers and kept on the executors. */
  public KeptVectors keep(Round.Task<? super B, double[]> task) {
    for (int attempt = 0; attempt < 3; attempt++) {
      Optional<JavaRDD<Parcel<double[]>>> captured = capture("keep the solution", task);
      if (captured.isPresent()) {
        return new KeptVectors(captured.get(), firstBlocks);
      }
      run(
          Round.<B>sum(
              "restore block state", Round.Access.READ, 0, (block, memory) -> Program.NOTHING));
    }
    throw new StateLostException();
  }

  @Override
  public <T> Shared<T> share(T value) {
    Jobs.Sent<T> sent = Jobs.Sent.of(platform.context(), value);
    shared.add(sent);
    return sent;
  }

  @Override
  public void reset() {
    epoch++;
    journal.restart(null);
    shared.forEach(this::destroy);
    shared.clear();
  }

  private void destroy(Jobs.Sent<?> sent) {
    if (!blocks.context().isStopped()) {
      sent.broadcast().destroy(false);
    }
  }

  @Override
  public <C> Engine<C> map(Round.Task<? super B, C> change) {
    int[] first = firstBlocks;
    return new SparkEngine<>(
        platform,
        blocks.mapPartitionsWithIndex(
            (index, own) -> List.of(apply(change, Parcel.only(own), first[index])).iterator(),
            false),
        first);
  }

  static <B, C> Parcel<C> apply(Round.Task<? super B, C> task, Parcel<B> parcel, int first) {
    return Parcel.of(
        () ->
            runEach(
                task,
                parcel.open(),
                IntStream.range(first, first + parcel.open().size())
                    .mapToObj(Memory::new)
                    .toList()));
  }

  @Override
  public <P, C> Engine<C> exchange(
      int count, Round.Task<? super B, List<@Nullable P>> cut, Round.Task<List<P>, C> assemble) {
    return Exchange.of(platform, blocks, firstBlocks, count, cut, assemble);
  }

  @Override
  public void evict() {
    if (!blocks.context().isStopped()) {
      blocks.unpersist(false);
    }
  }

  @Override
  public void close() {
    if (!OPEN.remove(id)) {
      return;
    }
    reset();
    evict();
    seeds.forEach(this::destroy);
    PartitionState.drop(id);
    if (used && !blocks.context().isStopped() && !blocks.context().isLocal()) {
      dropOnExecutors(id);
    }
  }

  /** At best effort: an executor that this misses lets go at its next round of any engine. */
  private void dropOnExecutors(long engine) {
    int tasks = platform.cores();
    try {
      Jobs.named(
          blocks.context(),
          "release block state",
          () -> {
            platform
                .context()
                .parallelize(Collections.nCopies(tasks, engine), tasks)
                .foreach(PartitionState::drop);
            return tasks;
          });
    } catch (Exception cancelledOrFailed) {
      // The caller's own result or error matters more.
    }
  }
}
