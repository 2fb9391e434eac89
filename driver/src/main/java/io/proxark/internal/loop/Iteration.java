package io.proxark.internal.loop;

/** A run of a method, as the loop drives it. */
public interface Iteration<S> {
  /** Takes that many steps, and certifies the last. */
  Candidate<S> advance(int steps);

  /** Whether a solution stays usable after later steps, so that the best one can be kept. */
  boolean solutionsLast();

  /** The limit on iterations if the user sets none. */
  int defaultLimit();

  /** Starts again from what the driver holds, after the blocks' state was lost for good. */
  void restart();
}
