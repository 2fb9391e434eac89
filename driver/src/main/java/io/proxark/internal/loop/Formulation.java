package io.proxark.internal.loop;

import io.proxark.internal.method.Method;
import io.proxark.internal.round.BlockFiles;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Splitting;
import java.util.Map;
import java.util.Optional;

/** States a problem in the form that a method works on, and may restate it as the run goes on. */
@FunctionalInterface
public interface Formulation<S> {
  /** A problem with a method on it. The start is a point of the full form, with x and u. */
  record Instance<S>(Splitting problem, Method method, Iterate start, Certifier<S> certifier) {}

  /** It must reset the engine, since it is called again to restart. */
  Instance<S> start();

  /**
   * A new form, such as one with another metric or working set, with the iterate carried over. This
   * happens a bounded number of times, so the method's proof of convergence holds for the last
   * form.
   */
  default Optional<Instance<S>> renew(Iterate w) {
    return Optional.empty();
  }

  /** The most steps that the blocks have room to remember. */
  default int longestHistory() {
    return Integer.MAX_VALUE;
  }

  /** See {@link Iteration#certifiesDearly}. */
  default boolean certifiesDearly() {
    return false;
  }

  /** Whether its metric is still being renewed, which leaves the penalty nothing to adapt to. */
  default boolean isRenewing() {
    return false;
  }

  /** Returns true if it has saved all that a new start needs, in place of the iterate. */
  default boolean save(Map<String, double[]> state) {
    return false;
  }

  /** Returns true if its next start goes on from the checkpoint, in place of the saved iterate. */
  default boolean resume(Map<String, double[]> state, BlockFiles files) {
    return false;
  }
}
