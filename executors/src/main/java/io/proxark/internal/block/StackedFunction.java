package io.proxark.internal.block;

import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Piece;
import io.proxark.internal.round.Program;
import java.io.Serializable;

/**
 * A function of a vector that has a piece on each block. Its prox takes at most one exchange: each
 * block summarizes its piece, the driver replies to all, and each block finishes its own.
 */
public interface StackedFunction<B extends Block> extends Serializable {
  /** How the blocks' summaries reach the driver. */
  enum Exchange {
    /** The function is a sum over the blocks. */
    NONE,
    SUM,
    /** End to end. */
    GATHER
  }

  /** The block's piece of the prox at v. */
  double[] prox(B block, double rho, Piece v, double[] reply);

  default Exchange exchange() {
    return Exchange.NONE;
  }

  default double[] summary(B block, Piece v) {
    return v.whole();
  }

  /** It runs on the driver. */
  default double[] reply(double rho, double[] summaries) {
    return Program.NOTHING;
  }

  /** The sum of the blocks' own functions. */
  static <B extends Block> StackedFunction<B> own() {
    return (block, rho, piece, reply) -> {
      double[] v = piece.whole();
      return block.minimize(new Subproblem(0, Program.NOTHING, rho, v, v, 0), new Memory(0)).x();
    };
  }
}
