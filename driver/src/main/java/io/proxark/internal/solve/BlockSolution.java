package io.proxark.internal.solve;

import io.proxark.internal.block.UserBlock;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.round.Round;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A solution whose x is still in the registers of the engine, until that is used again.
 *
 * @param point the task by which a block reads its x
 * @param ray the direction of x that proves the problem unbounded, or of λ that proves it
 *     infeasible
 */
public record BlockSolution(
    Round.Task<UserBlock, double[]> point, double[] multiplier, @Nullable BlockSolution ray) {
  /** Brings every block's x to the driver, in one round. */
  public List<double[]> collect(Engine<UserBlock> engine) {
    return engine.run(Round.list("collect the solution", point).with(Round.Access.READ));
  }
}
