package io.proxark.internal.engine.spark;

import static io.proxark.internal.check.Checks.require;
import static java.util.Objects.requireNonNull;

import io.proxark.internal.engine.Engine;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.engine.StateLostException;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Shared;
import io.proxark.spi.InvalidInputException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * Runs each round as one job on cached partitions.
 *
 * <p>Registers stay in executor memory ({@link PartitionState}). A task that does not find the
 * version it needs says so; that task alone is then run again with the {@link Journal}, from which
 * it rebuilds its registers.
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

  /** No reply is taken to be smaller, so that very many always meet on the executors. */
  private static final long SMALLEST_REPLY_BYTES = 4 << 10;

  private final SparkPlatform platform;
  private final Cached<B> cached;
  private final JavaRDD<Parcel<B>> blocks;
  private final Manifest<B> manifest;
  private final long id;
  private final Journal journal = new Journal();
  private final List<Jobs.Sent<?>> shared = new ArrayList<>();
  private final List<Jobs.Sent<?>> seeds = new ArrayList<>();
  private int epoch;
  private boolean used;

  SparkEngine(SparkPlatform platform, JavaRDD<Parcel<B>> blocks, int @Nullable [] firstBlocks) {
    this.platform = platform;
    this.cached = Cached.of(blocks, "Proxark blocks", StorageLevel.MEMORY_AND_DISK());
    this.blocks = cached.parcels();
    this.manifest = new Manifest<>(firstBlocks);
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

  /** It takes a round, unless there has been one or the blocks were numbered from the start. */
  private int[] firstBlocks() {
    if (!manifest.isNumbered()) {
      ask(Round.<B>command("build blocks", Round.Access.NONE, (block, memory) -> {}));
    }
    return manifest.firstBlocks();
  }

  @Override
  public int blocks() {
    return firstBlocks()[firstBlocks().length - 1];
  }

  @Override
  public int tasks() {
    return blocks.getNumPartitions();
  }

  @Override
  public Engine<B> gathered(int tasks) {
    int count = blocks();
    return this.<B, B>exchange(
        Manifest.spread(count, tasks),
        (block, memory) -> {
          List<@Nullable B> pieces = new ArrayList<>(Collections.nCopies(memory.block(), null));
          pieces.add(block);
          return pieces;
        },
        (pieces, memory) -> pieces.get(0));
  }

  @Override
  public void guard(Fingerprint<? super B> hash) {
    manifest.guard(hash);
  }

  @Override
  public Platform platform() {
    return platform;
  }

  @Override
  public <R> R run(Round<? super B, R> round) {
    if (round.access() != Round.Access.NONE) {
      firstBlocks();
    }
    return requireNonNull(ask(round));
  }

  /** Null if there is no block. */
  private <R> @Nullable R ask(Round<? super B, R> round) {
    used = true;
    byte[] message = Bytes.of(round);
    Shared<byte[]> carrier =
        message.length > LARGEST_INLINE_BYTES
            ? Jobs.Sent.of(platform.context(), message)
            : new Jobs.Inline<>(message);
    Reply<R> reply;
    try {
      reply =
          complete(
              round,
              carrier,
              submit(round, new RoundTask<>(stamp(), manifest, carrier, null), message.length));
    } finally {
      if (carrier instanceof Jobs.Sent<?> sent) {
        destroy(sent);
      }
    }
    if (reply.error() != null) {
      throw new InvalidInputException(reply.error());
    }
    if (!manifest.isComplete()) {
      manifest.learn(reply.seen());
    }
    if (round.access() == Round.Access.WRITE) {
      journal.add(message);
      if (journal.isLong()) {
        journal.restart(capture("save block state", (block, memory) -> memory.registers()));
      }
    }
    return reply.answer();
  }

  private <R> List<Reply<R>> submit(
      Round<? super B, R> round, RoundTask<B> task, int messageBytes) {
    long start = System.nanoTime();
    long answerBytes = Math.max(SMALLEST_REPLY_BYTES, Double.BYTES * round.answerSize());
    long runs = Math.max(FEWEST_RUNS, LARGEST_DIRECT_BYTES / answerBytes);
    int fanIn = (int) Math.max(4, LARGEST_MERGED_BYTES / answerBytes);
    List<byte[]> replies =
        Jobs.named(
            blocks.context(),
            round.name(),
            () ->
                blocks.getNumPartitions() > 2 * runs
                    ? Jobs.throughTree(replies(task), (int) runs, fanIn, round.merge())
                    : Jobs.direct(blocks, task));
    platform
        .meter()
        .countRound(
            round.name(),
            start,
            messageBytes + replies.stream().mapToLong(reply -> reply.length).sum());
    return replies.stream().flatMap(reply -> Reply.<R>read(reply).stream()).toList();
  }

  private JavaRDD<byte[]> replies(RoundTask<B> task) {
    return blocks.mapPartitionsWithIndex(
        (index, own) -> List.of(task.run(index, own)).iterator(), false);
  }

  /** Asks the partitions that lacked their registers again, and merges all replies. */
  private <R> Reply<R> complete(
      Round<? super B, R> round, Shared<byte[]> carrier, List<Reply<R>> replies) {
    int[] missing = replies.stream().filter(Reply::missing).mapToInt(Reply::partition).toArray();
    Deque<Reply<R>> late = new ArrayDeque<>();
    if (missing.length > 0) {
      platform.meter().countRecovery();
      long start = System.nanoTime();
      Journal.Replay replay = journal.send(platform.context());
      try {
        JavaRDD<byte[]> again = replies(new RoundTask<>(stamp(), manifest, carrier, replay));
        for (List<byte[]> reply :
            Jobs.named(blocks.context(), round.name(), () -> again.collectPartitions(missing))) {
          late.addAll(Reply.read(reply.get(0)));
        }
      } finally {
        destroy(replay.rounds());
      }
      platform.meter().countRound("restore block state", start, 0);
    }
    List<Reply<R>> merged =
        Reply.merge(
            replies.stream()
                .map(reply -> List.of(reply.missing() ? late.removeFirst() : reply))
                .toList(),
            round.merge());
    if (merged.stream().anyMatch(Reply::missing)) {
      throw new StateLostException();
    }
    return merged.get(0);
  }

  private Stamp stamp() {
    return new Stamp(id, epoch, journal.version(), OPEN.first());
  }

  /**
   * Caches what a task reads from the present registers. A task that lands away from them replays
   * the journal.
   */
  private <T> Cached<T> capture(String name, Round.Task<? super B, T> task) {
    Stamp stamp = stamp();
    Manifest<B> own = manifest;
    // As bytes, and let go of below, since the result outlives the broadcasts that these refer to.
    byte[] packed = Bytes.of(task);
    Journal.Replay replay = journal.send(platform.context());
    AtomicReference<Journal.@Nullable Replay> lent = new AtomicReference<>(replay);
    Cached<T> captured =
        Cached.of(
            blocks.mapPartitionsWithIndex(
                (index, parcels) ->
                    SparkEngine.<B, T>read(
                        Registers.find(stamp, own, index, lent.get()),
                        own.read(index, parcels),
                        packed),
                false),
            "Proxark: " + name,
            blocks.context().isLocal()
                ? StorageLevel.MEMORY_AND_DISK()
                : StorageLevel.MEMORY_AND_DISK_2());
    long start = System.nanoTime();
    try {
      List<byte[]> marks =
          Jobs.named(
              blocks.context(),
              name,
              () ->
                  captured
                      .parcels()
                      .map(parcel -> Bytes.of(Parcel.of(() -> parcel.open() != null)))
                      .collect());
      platform.meter().countRound(name, start, 0);
      marks.forEach(mark -> Bytes.<Parcel<Boolean>>read(mark).open());
      if (marks.size() != blocks()) {
        throw new StateLostException();
      }
      return captured;
    } catch (Exception e) {
      captured.evict();
      throw e;
    } finally {
      lent.set(null);
      destroy(replay.rounds());
    }
  }

  private static <B, T> Iterator<Parcel<T>> read(
      @Nullable Registers<B> registers, Manifest<B>.Reader blocks, byte[] task) {
    return registers == null
        ? Collections.emptyIterator()
        : blocks.map(
            (block, unused) ->
                Bytes.<Round.Task<B, T>>read(task).run(block, registers.next(block)));
  }

  /** One value for each block, read from its registers and kept on the executors. */
  public <T> Kept<T> keep(Round.Task<? super B, T> task) {
    return new Kept<>(capture("keep the solution", task), firstBlocks());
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

  private <C> JavaRDD<Parcel<C>> mapped(Round.Task<? super B, C> task) {
    Manifest<B> own = manifest;
    return blocks.mapPartitionsWithIndex(
        (index, parcels) -> own.read(index, parcels).map(task), false);
  }

  @Override
  public <C> Engine<C> map(Round.Task<? super B, C> change) {
    return new SparkEngine<>(platform, mapped(change), firstBlocks());
  }

  /** The same data needs no more tasks than it has here, or than there are cores for. */
  @Override
  public <P, C> Engine<C> exchange(
      int count, Round.Task<? super B, List<@Nullable P>> cut, Round.Task<List<P>, C> assemble) {
    firstBlocks();
    return exchange(Manifest.spread(count, Math.max(tasks(), platform.mostTasks())), cut, assemble);
  }

  private <P, C> Engine<C> exchange(
      int[] first, Round.Task<? super B, List<@Nullable P>> cut, Round.Task<List<P>, C> assemble) {
    Manifest<List<P>> lists = new Manifest<>(first);
    return new SparkEngine<>(
        platform,
        Exchange.<B, P>of(blocks, manifest, first, cut)
            .mapPartitionsWithIndex(
                (index, pieces) -> lists.read(index, pieces).map(assemble), false),
        first);
  }

  @Override
  public <S, P, C> Engine<C> receive(
      Engine<S> senders, Round.Task<S, List<@Nullable P>> cut, Receiver<B, P, C> receiver) {
    SparkEngine<S> others = (SparkEngine<S>) senders;
    others.firstBlocks();
    Manifest<B> own = manifest;
    return new SparkEngine<>(
        platform,
        blocks.zipPartitions(
            Exchange.<S, P>of(others.blocks, others.manifest, firstBlocks(), cut),
            (parcels, pieces) ->
                own.read(TaskContext.getPartitionId(), parcels)
                    .map(
                        (block, memory) -> {
                          require(pieces.hasNext(), CHANGED);
                          return receiver.of(block, pieces.next().open());
                        })),
        firstBlocks());
  }

  /** The blocks, for as long as this engine is open. */
  public JavaRDD<B> rdd() {
    return mapped((block, memory) -> block).map(Parcel::open);
  }

  /**
   * What a task makes of each block, for use after this engine is closed. The task must need no
   * registers.
   */
  public <T> Detached<T> detach(Round.Task<? super B, T> task) {
    return new Detached<>(mapped(task), firstBlocks());
  }

  @Override
  public void evict() {
    cached.evict();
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
