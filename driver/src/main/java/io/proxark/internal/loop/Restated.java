package io.proxark.internal.loop;

import io.proxark.internal.round.BlockFiles;
import java.util.Map;

/**
 * An iteration that takes another one's steps, and reports them in its own terms. All the state is
 * the other's, and its solutions are in the blocks' registers.
 */
public interface Restated<S> extends Iteration<S> {
  Iteration<?> inner();

  @Override
  default boolean solutionsLast() {
    return false;
  }

  @Override
  default int defaultLimit() {
    return inner().defaultLimit();
  }

  @Override
  default void restart() {
    inner().restart();
  }

  @Override
  default void save(Map<String, double[]> state, BlockFiles files) {
    inner().save(state, files);
  }

  @Override
  default void resume(Map<String, double[]> state, BlockFiles files) {
    inner().resume(state, files);
  }
}
