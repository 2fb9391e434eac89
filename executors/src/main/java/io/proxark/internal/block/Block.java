package io.proxark.internal.block;

import io.proxark.internal.round.Memory;
import io.proxark.spi.LinearOperator;
import java.io.Serializable;

/** One term f_i(x_i) of the objective, with its matrix A_i. */
public interface Block extends Serializable {
  LinearOperator operator();

  /** M_i u, if the block measures its constraints in a metric of its own. */
  default double[] weigh(double[] u) {
    return u;
  }

  /** A vector of the constraints' shape in that of the block's own u, if the two differ. */
  default double[] spread(double[] common) {
    return common;
  }

  /** The adjoint of {@link #spread}. */
  default double[] total(double[] u) {
    return u;
  }

  /** Factorizations belong in the memory's scratch values: a block itself never changes. */
  Answer minimize(Subproblem subproblem, Memory memory);
}
