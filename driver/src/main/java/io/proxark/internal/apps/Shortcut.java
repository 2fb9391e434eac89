package io.proxark.internal.apps;

import io.proxark.internal.loop.Candidate;
import java.util.function.Supplier;

/** Steps that often reach a model's answer long before a splitting method would. */
public interface Shortcut<T> extends AutoCloseable {
  String method();

  /** The solution can be read until the next step. */
  Candidate<Supplier<T>> step();

  /** All so far, in iterations of the splitting; ∞ if further steps would gain nothing. */
  double work();

  /** The block problem, with the best start that is known. */
  Model.Statement<T> rest();

  /** How many blocks that has, which a checkpoint must agree with. */
  int blocks();

  /** For checkpoints. */
  double[] point();

  void moveTo(double[] point);

  /** After the blocks' state was lost for good. */
  default void restart() {}

  @Override
  default void close() {}
}
