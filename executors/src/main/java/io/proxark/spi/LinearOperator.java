package io.proxark.spi;

import java.io.Serializable;

/** A matrix A, known by its products. Implementations must not change their arguments. */
public interface LinearOperator extends Serializable {
  /**
   * Gives the height.
   *
   * @return the number of constraints
   */
  int rows();

  /**
   * Gives the width.
   *
   * @return the number of variables
   */
  int columns();

  /**
   * Multiplies by A.
   *
   * @param x a vector of {@link #columns()} entries
   * @return A x, in a new array
   */
  double[] apply(double[] x);

  /**
   * Multiplies by the transpose.
   *
   * @param y a vector of {@link #rows()} entries
   * @return Aᵀ y, in a new array
   */
  double[] adjoint(double[] y);
}
