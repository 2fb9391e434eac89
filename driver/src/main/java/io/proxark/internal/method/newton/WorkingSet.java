package io.proxark.internal.method.newton;

import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.linalg.Columns;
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

  /**
   * With this much data for each variable, a product costs more on the blocks than on the driver.
   */
  private static final double ENTRIES_PER_VARIABLE = 500;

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
    room =
        count < shape.largestFormed() * 0.75
            ? Math.min(room, shape.largestFormed())
            : shape.sampleable() ? room : 4 * room;
    double[] pressure = penalty.pressure(x, gradient);
    // Sparse columns hardly overlap, so most violators will enter, and doubling would waste steps.
    if (!shape.sampleable()
        && !shape.augmented()
        && count + Vectors.where(n, j -> x[j] == 0 && pressure[j] > 1).length
            > 2 * shape.largestFormed()) {
      room = (int) Math.max(room, shape.entries() / ENTRIES_PER_VARIABLE);
    }
    for (int j : candidates(pressure, gradient, chosen, room - count)) {
      count += chosen.get(j) ? 0 : include(chosen, j);
      if (count >= room) {
        break;
      }
    }
    // A constant Hessian on all variables is never outgrown, and costs under four times as much.
    boolean whole = shape.quadratic() && 2 * count > n && n <= shape.largestFormed();
    return whole ? Columns.all(n).indices() : chosen.stream().toArray();
  }

  /** Whether a step on these variables can remove nearly all of the optimality residual. */
  static boolean covers(int[] variables, double[] x, double[] steepest) {
    double[] outside = Vectors.with(steepest, variables, new double[variables.length]);
    return Arrays.stream(Vectors.support(x)).allMatch(j -> Arrays.binarySearch(variables, j) >= 0)
        && Vectors.norm(outside) <= 0.1 * Vectors.norm(steepest);
  }

  private int include(BitSet chosen, int j) {
    int[] companions = penalty.companions(j);
    Arrays.stream(companions).forEach(chosen::set);
    return companions.length;
  }

  /** The best few of the variables that press to enter, best first. */
  private int[] candidates(double[] pressure, double[] gradient, BitSet chosen, int most) {
    int[] pressing = Vectors.where(pressure.length, j -> pressure[j] > NEAR && !chosen.get(j));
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
