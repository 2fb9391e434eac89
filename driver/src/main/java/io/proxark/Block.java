package io.proxark;

import io.proxark.internal.block.UserBlock;
import io.proxark.spi.ConvexFunction;
import io.proxark.spi.LinearOperator;
import java.io.Serializable;

/** One term f_i(x_i) of the objective, with its matrix A_i. Immutable. */
public final class Block implements Serializable {
  private static final long serialVersionUID = 1L;

  private final UserBlock content;

  private Block(UserBlock content) {
    this.content = content;
  }

  /**
   * Makes a block, which has one variable for each column of its matrix.
   *
   * @param function f_i; see {@link Functions}
   * @param matrix A_i; see {@link Operators}
   * @return the block
   */
  public static Block of(ConvexFunction function, LinearOperator matrix) {
    return new Block(new UserBlock(function, matrix));
  }

  /**
   * Sets a warm start.
   *
   * @param x where this block's variables start
   * @return a copy
   */
  public Block startingAt(double[] x) {
    return new Block(new UserBlock(content.function(), content.operator(), x.clone()));
  }

  UserBlock content() {
    return content;
  }
}
