package io.proxark.internal.loop;

import io.proxark.internal.round.BlockFiles;
import java.util.Map;

/** A run of a method, as the loop drives it. */
public interface Iteration<S> {
  /** Takes that many steps, and certifies the last. */
  Candidate<S> advance(int steps);

  /** The steps that the last {@link #advance} stands for, with any that were taken early. */
  default int taken(int asked) {
    return asked;
  }

  /**
   * Whether a certificate costs about as much as a step, so that some are skipped while the end is
   * far.
   */
  default boolean certifiesDearly() {
    return false;
  }

  /** Whether a solution stays usable after later steps, so that the best one can be kept. */
  boolean solutionsLast();

  /** The limit on iterations if the user sets none. */
  int defaultLimit();

  /** Starts again from what the driver holds, after the blocks' state was lost for good. */
  void restart();

  /** Puts the driver's state in the map, and has the blocks write theirs. */
  void save(Map<String, double[]> state, BlockFiles files);

  /** Goes on from what {@link #save} left, in place of a fresh start. */
  void resume(Map<String, double[]> state, BlockFiles files);
}
