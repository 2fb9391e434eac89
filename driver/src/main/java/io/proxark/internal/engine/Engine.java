package io.proxark.internal.engine;

import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Shared;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Holds K blocks and runs rounds on them. Answers are merged in the order of the blocks, so a run
 * can be repeated exactly. Each round changes a block's registers exactly once, whatever fails.
 */
public interface Engine<B> extends AutoCloseable {
  int blocks();

  Platform platform();

  /**
   * Runs one round: one Spark job. Throws {@link StateLostException} if registers are beyond
   * repair.
   */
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

  /** Just the rounds of an engine. */
  interface Rounds<B> {
    <R> R run(Round<? super B, R> round);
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
