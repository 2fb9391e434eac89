package io.proxark.internal.block;

import io.proxark.internal.round.Memory;
import io.proxark.spi.ConvexFunction;
import io.proxark.spi.LinearOperator;
import org.jspecify.annotations.Nullable;

/**
 * A function that solves its block's subproblem itself, and may have been made for that operator.
 */
public interface OwnSolver extends ConvexFunction {
  /** Whether each subproblem is a whole cone program, so that few iterations are worth much. */
  default boolean isProgram() {
    return false;
  }

  /** Either kind of subproblem; null to leave this one to the general solvers. */
  @Nullable Answer minimize(LinearOperator operator, Subproblem subproblem, Memory memory);
}
