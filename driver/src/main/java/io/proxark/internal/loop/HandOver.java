package io.proxark.internal.loop;

import io.proxark.internal.round.BlockFiles;
import java.util.Map;

/** One run until it is spent, and then another from where the first stands. */
public abstract class HandOver<S> implements Iteration<S> {
  private final Iteration<S> first;
  private Iteration<S> current;

  protected HandOver(Iteration<S> first) {
    this.first = first;
    this.current = first;
  }

  /** Asked before each advance of the first run. */
  protected abstract boolean isSpent();

  /** Made at most once. */
  protected abstract Iteration<S> second();

  /** Whether the second run saved this checkpoint, and so goes on from it. */
  protected abstract boolean isOfSecond(Map<String, double[]> state);

  @Override
  public Candidate<S> advance(int steps) {
    if (current == first && isSpent()) {
      current = second();
    }
    return current.advance(steps);
  }

  @Override
  public boolean solutionsLast() {
    return current.solutionsLast();
  }

  @Override
  public int defaultLimit() {
    return current.defaultLimit();
  }

  @Override
  public void restart() {
    current.restart();
  }

  @Override
  public void save(Map<String, double[]> state, BlockFiles files) {
    current.save(state, files);
  }

  @Override
  public void resume(Map<String, double[]> state, BlockFiles files) {
    if (isOfSecond(state)) {
      current = second();
    }
    current.resume(state, files);
  }
}
