package io.proxark.internal.apps;

import io.proxark.control.Options;
import io.proxark.internal.block.UserBlock;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.solve.BlockSolver;
import io.proxark.internal.solve.Coupling;
import java.util.List;
import java.util.Optional;

/** An application on given data. */
public interface Model<T> {
  /**
   * The block problem.
   *
   * @param reader turns its solution into the user's
   * @param checksFrom the KKT error, as a multiple of the tolerance, from which the reader's own
   *     certificate may already hold; of no account if the advice is that it certifies each step
   */
  record Statement<T>(
      List<UserBlock> blocks,
      Coupling coupling,
      BlockSolver.Advice advice,
      double checksFrom,
      Reader<T> reader) {}

  /** Reads a solution back, and certifies it as it will be written. */
  @FunctionalInterface
  interface Reader<T> {
    /** The KKT certificate is that of the block problem. */
    Candidate<T> read(List<double[]> x, double[] multiplier, Certificate kkt);
  }

  /** The problem, cut into about that many blocks where it can be cut at will. */
  Statement<T> state(Options options, int blocks);

  /** Taken first, where the user asks for no method and none of a method's options. */
  default Optional<Shortcut<T>> shortcut(Options options, Platform platform, int blocks) {
    return Optional.empty();
  }

  /**
   * Solves it with the multiplier on the blocks, if it has such a form and the loop's options allow
   * that.
   */
  default Optional<ModelRun.Solved<T>> solveStacked(Platform platform, int blocks, Loop loop) {
    return Optional.empty();
  }

  /** About how many bytes the data takes, for the choice of an engine. */
  long bytes();

  /**
   * A stand-in for the solution, if the data is plainly infeasible and there is nothing to solve.
   */
  default Optional<T> refuted() {
    return Optional.empty();
  }
}
