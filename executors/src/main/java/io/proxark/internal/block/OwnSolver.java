package io.proxark.internal.block;

import io.proxark.internal.round.Memory;
import io.proxark.spi.ConvexFunction;
import org.jspecify.annotations.Nullable;

/** A function that was made for one operator and solves their subproblem in closed form. */
public interface OwnSolver extends ConvexFunction {
  /** Either kind of subproblem; null to leave this one to the general solvers. */
  @Nullable Answer minimize(Subproblem subproblem, Memory memory);
}
