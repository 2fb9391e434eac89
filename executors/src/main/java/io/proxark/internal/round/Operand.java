package io.proxark.internal.round;

import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A vector on a block: Σ factors_k·register_k, plus a part that all blocks have in common. */
public record Operand(long[] registers, double[] factors, double @Nullable [] common)
    implements Serializable {
  /** With the common part in the registers' shape. */
  public Operand spreadBy(UnaryOperator<double[]> spread) {
    return common == null ? this : new Operand(registers, factors, spread.apply(common));
  }

  /** The vector, which must not be changed. The length is needed only if it has no terms. */
  public double[] evaluate(Memory memory, int length) {
    if (common == null && registers.length == 1 && factors[0] == 1) {
      return memory.get(registers[0]);
    }
    if (registers.length == 0) {
      return common == null ? new double[length] : common;
    }
    double[] sum = common == null ? new double[memory.get(registers[0]).length] : common.clone();
    for (int k = 0; k < registers.length; k++) {
      Vectors.addTo(sum, factors[k], memory.get(registers[k]));
    }
    return sum;
  }
}
