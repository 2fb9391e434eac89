package io.proxark.internal.engine;

import io.proxark.internal.round.Round;
import io.proxark.internal.round.Shared;
import java.util.List;
import java.util.function.Supplier;

/** Where blocks run. It makes engines, and counts the rounds of them all. */
public interface Platform {
  /** {@code local} or {@code spark}. */
  String name();

  /** How many tasks can run at once. */
  int cores();

  /** In bytes: the heap of a JVM that runs tasks, over the tasks that it runs at once. */
  long heapPerTask();

  /** An engine with one block for each seed, built where it will run. */
  default <S, B> Engine<B> load(List<S> seeds, Round.Task<S, B> build) {
    return load(seeds, seeds.size(), build);
  }

  /** The same, with the blocks packed into at most that many tasks. */
  <S, B> Engine<B> load(List<S> seeds, int tasks, Round.Task<S, B> build);

  /** Sends a constant to the executors, for as long as anything refers to it. */
  <T> Shared<T> share(T value);

  Meter meter();

  /**
   * Does work that has moved from here to the driver, and ends it as this platform's jobs are
   * ended.
   */
  default <T> T cancellably(Supplier<T> work) {
    return work.get();
  }
}
