package io.proxark.internal.function;

import io.proxark.spi.ConvexFunction;

/**
 * A linear function on a product of simplices and budgets. Near a point, its prox moves as the
 * projection onto that point's face does.
 */
public interface Faceted extends ConvexFunction {
  /** Receives the runs of variables that can move. */
  @FunctionalInterface
  interface Face {
    /** Those with 0 < x_j < cap move; if {@code keepsSum}, only so that their sum stays. */
    void add(int from, int to, double cap, boolean keepsSum);
  }

  /** x must be an answer of the prox. */
  void visitFace(double[] x, Face face);
}
