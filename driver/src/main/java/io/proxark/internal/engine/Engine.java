package io.proxark.internal.engine;

import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;
import io.proxark.internal.round.Shared;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Holds K blocks and runs rounds on them. Answers are merged in the order of the blocks, so a run
 * can be repeated exactly. Each round changes a block's registers exactly once, whatever fails.
 */
public interface Engine<B> extends Rounds<B>, AutoCloseable {
  /** The error of a round that has met a block which was rebuilt, and is not what it was. */
  String CHANGED =
      "the data changed under the solve: Spark had to compute a part of it again, and got other"
          + " rows or another order. Write it to storage, or checkpoint() it, first. sample(),"
          + " rand(), limit() and the order after a shuffle can all differ from one run to the"
          + " next";

  /** Equal for equal blocks, in every JVM. */
  @FunctionalInterface
  interface Fingerprint<B> extends Serializable {
    long of(B block);
  }

  /** From the next round on, a block must keep the fingerprint that it has in that round. */
  default void guard(Fingerprint<? super B> hash) {}

  int blocks();

  /** Those of a round. A task may serve many blocks. */
  default int tasks() {
    return blocks();
  }

  /** A new engine with the same blocks in so many tasks. It must be closed before this one is. */
  default Engine<B> gathered(int tasks) {
    return map((block, memory) -> block);
  }

  Platform platform();

  /**
   * Runs one round: one Spark job. Throws {@link StateLostException} if registers are beyond
   * repair.
   */
  @Override
  <R> R run(Round<? super B, R> round);

  /** Sends a constant to the executors, until the next {@link #reset}. */
  <T> Shared<T> share(T value);

  /** Empties all registers and lets go of what was shared. */
  void reset();

  /** A new engine with a changed copy of each block. It must be closed before this one is. */
  <C> Engine<C> map(Round.Task<? super B, C> change);

  /**
   * A new engine whose block k is assembled from the k-th piece that each of these blocks cuts, in
   * their order. A piece may be null. It must be closed before this one is.
   */
  <P, C> Engine<C> exchange(
      int blocks, Round.Task<? super B, List<@Nullable P>> cut, Round.Task<List<P>, C> assemble);

  /** Makes a block from another and the pieces that it was sent. */
  @FunctionalInterface
  interface Receiver<B, P, C> extends Serializable {
    C of(B block, List<P> pieces);
  }

  /** The same for pieces that another engine's blocks cut for these, which stay where they are. */
  <S, P, C> Engine<C> receive(
      Engine<S> senders, Round.Task<S, List<@Nullable P>> cut, Receiver<B, P, C> receiver);

  /** Frees the cached blocks, once only an engine made from them is in use. Its lineage stays. */
  void evict();

  @Override
  void close();

  /** The same blocks and registers, with each block wrapped afresh in every round. */
  default <C> Rounds<C> view(Round.Task<? super B, C> wrap) {
    return new Rounds<>() {
      @Override
      public <R> R run(Round<? super C, R> round) {
        return Engine.this.run(
            new Round<>(
                round.name(),
                round.access(),
                round.answerSize(),
                new Wrapped<>(wrap, round.task()),
                round.merge()));
      }
    };
  }

  /** A task on a wrapped block. */
  record Wrapped<B, C, R>(Round.Task<? super B, C> wrap, Round.Task<? super C, R> task)
      implements Round.Task<B, R> {
    @Override
    public R run(B block, Memory memory) {
      return task.run(wrap.run(block, memory), memory);
    }
  }
}
