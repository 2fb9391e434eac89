package io.proxark.internal.method.newton;

import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.penalty.CoefficientPenalty;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** Chooses the variables that a Newton step may move: the model so far, and the worst violators. */
record WorkingSet(CoefficientPenalty penalty, Composite.Shape shape) {
  /** Up to this many variables, screening saves less than its extra rounds cost. */
  private static final int TOO_FEW_TO_SCREEN = 64;

  /**
   * Variables this near to entering come along, so that the next step finds them in the Hessian.
   */
  private static final double NEAR = 0.75;

  /** Ascending, and with whole groups. */
  int[] choose(double[] x, double[] gradient) {
    int n = x.length;
    boolean all = n <= (shape.coupled() ? FunctionBlock.LARGEST_FACTORED : TOO_FEW_TO_SCREEN);
    BitSet chosen = new BitSet(n);
    for (int j = 0; j < n; j++) {
      if (!chosen.get(j)
          && (x[j] != 0 || ((all || !penalty.holdsAtZero(j)) && !penalty.isFixed(j)))) {
        include(chosen, j);
      }
    }
    // A Hessian of order ∛entries takes about as long to factor as the data takes to read.
    int count = chosen.cardinality();
    int room = Math.max(2 * count, (int) Math.max(100, Math.cbrt(shape.entries())));
    // Products cost the same for any number of variables, so past that point the set grows faster.
    room = count < shape.largestFormed() * 0.75 ? Math.min(room, shape.largestFormed()) : 4 * room;
    for (int j : candidates(x, gradient, chosen, room - count)) {
      count += chosen.get(j) ? 0 : include(chosen, j);
      if (count >= room) {
        break;
      }
    }
    return chosen.stream().toArray();
  }

  private int include(BitSet chosen, int j) {
    int[] companions = penalty.companions(j);
    Arrays.stream(companions).forEach(chosen::set);
    return companions.length;
  }

  /** The best few of the variables that press to enter, best first. */
  private int[] candidates(double[] x, double[] gradient, BitSet chosen, int most) {
    double[] pressure = penalty.pressure(x, gradient);
    int[] pressing = Vectors.where(x.length, j -> pressure[j] > NEAR && !chosen.get(j));
    // Violators rank by their excess, above the others. Positive floats order like their bits, so
    // one sort of longs ranks the indices.
    long[] ranked = new long[pressing.length];
    for (int k = 0; k < ranked.length; k++) {
      int j = pressing[k];
      double score =
          pressure[j] > 1
              ? 1 + 1e15 * Math.abs(gradient[j]) * (1 - 1 / pressure[j]) / shape.reach()
              : pressure[j];
      ranked[k] = (long) Float.floatToIntBits((float) score) << 32 | j;
    }
    Arrays.sort(ranked);
    return IntStream.range(0, Math.max(0, Math.min(most, ranked.length)))
        .map(k -> (int) ranked[ranked.length - 1 - k])
        .toArray();
  }
}
