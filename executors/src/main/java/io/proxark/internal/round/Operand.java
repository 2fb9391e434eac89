package io.proxark.internal.round;

import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A vector on a block: Σ factors_k·register_k, plus a part that all blocks have in common. */
public record Operand(long[] registers, double[] factors, double @Nullable [] common)
    implements Serializable {
  /** So many entries of a sum stay in the cache while all its terms are added. */
  private static final int STRIP = 4096;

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
    return addTo(sum, memory);
  }

  /** A copy of some of its entries. It must have no common part. */
  public double[] range(Memory memory, int from, int to) {
    double[] sum = new double[to - from];
    for (int k = 0; k < registers.length; k++) {
      Vectors.addTo(sum, factors[k], Arrays.copyOfRange(memory.get(registers[k]), from, to));
    }
    return sum;
  }

  private double[] addTo(double[] sum, Memory memory) {

    for (int from = 0; from < sum.length; from += STRIP) {
      int to = Math.min(sum.length, from + STRIP);
      for (int k = 0; k < registers.length; k++) {
        double[] term = memory.get(registers[k]);
        double factor = factors[k];
        for (int i = from; i < to; i++) {
          sum[i] += factor * term[i];
        }
      }
    }
    return sum;
  }
}
