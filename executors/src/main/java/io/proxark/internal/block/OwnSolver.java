package io.proxark.internal.block;

import io.proxark.spi.ConvexFunction;

/** A function that was made for one operator and solves their subproblem in closed form. */
public interface OwnSolver extends ConvexFunction {
  Answer minimize(Subproblem subproblem);
}
