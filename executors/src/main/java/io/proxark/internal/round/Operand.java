package io.proxark.internal.round;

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
    return addTo(sum, memory, 0);
  }

  /**
   * Adds the terms' entries from one on. Three are read at once, so that their waits for memory
   * overlap.
   */
  double[] addTo(double[] sum, Memory memory, int from) {
    int k = 0;
    for (; k + 2 < registers.length; k += 3) {
      double[] a = memory.get(registers[k]);
      double[] b = memory.get(registers[k + 1]);
      double[] c = memory.get(registers[k + 2]);
      double ofA = factors[k];
      double ofB = factors[k + 1];
      double ofC = factors[k + 2];
      for (int i = 0; i < sum.length; i++) {
        sum[i] = sum[i] + ofA * a[from + i] + ofB * b[from + i] + ofC * c[from + i];
      }
    }
    for (; k < registers.length; k++) {
      double[] term = memory.get(registers[k]);
      double factor = factors[k];
      for (int i = 0; i < sum.length; i++) {
        sum[i] += factor * term[from + i];
      }
    }
    return sum;
  }
}
