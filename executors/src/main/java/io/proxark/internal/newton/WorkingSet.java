package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.BitSet;

/** Chooses the variables that a Newton step may move: the model so far, and the worst violators. */
public record WorkingSet(CoefficientPenalty penalty, Shape shape, Budget budget) {
  /** Up to this many variables, screening saves less than its extra rounds cost. */
  private static final int TOO_FEW_TO_SCREEN = 100;

  /**
   * Variables this near to entering come along, so that the next step finds them in the Hessian.
   */
  private static final double ALMOST = 0.75;

  /** A set serves while it leaves out no more than this share of the residual. */
  private static final double NEGLIGIBLE = 0.1;

  /** Ascending, and with whole groups. */
  public int[] choose(double[] x, double[] gradient) {
    int n = x.length;
    int largest = budget.largestHessian();
    boolean all = n <= (shape.coupled() ? largest : TOO_FEW_TO_SCREEN);
    BitSet chosen = new BitSet(n);
    for (int j = 0; j < n; j++) {
      if (!chosen.get(j)
          && (x[j] != 0 || ((all || !penalty.holdsAtZero(j)) && !penalty.isFixed(j)))) {
        include(chosen, j);
      }
    }
    int count = chosen.cardinality();
    int room = Math.max(2 * count, Math.max(TOO_FEW_TO_SCREEN, budget.cheapHessian()));
    // Products cost the same for any number of variables, so past that point the set grows faster.
    room = count < ALMOST * largest ? Math.min(room, largest) : budget.samples() ? room : 4 * room;
    double[] pressure = penalty.pressure(x, gradient);
    // Sparse columns hardly overlap, so most violators will enter, and doubling would waste steps.
    if (budget.crowd() > room && Vectors.where(n, j -> pressure[j] > 1).length > 2 * largest) {
      room = budget.crowd();
    }
    // Fused neighbours may gain only by entering together.
    room = penalty.chain().isEmpty() ? room : n;
    for (int j : candidates(pressure, gradient, chosen)) {
      if (count >= room) {
        break;
      }
      count += chosen.get(j) ? 0 : include(chosen, j);
    }
    // A constant Hessian on all variables is never outgrown, and costs under four times as much.
    boolean whole = shape.quadratic() && 2 * count > n && n <= largest;
    return whole ? Columns.all(n).indices() : chosen.stream().toArray();
  }

  /** Whether a step on these variables can remove nearly all of the optimality residual. */
  public static boolean covers(int[] variables, double[] x, double[] steepest) {
    double[] outside = Vectors.with(steepest, variables, new double[variables.length]);
    return Arrays.stream(Vectors.support(x)).allMatch(j -> Arrays.binarySearch(variables, j) >= 0)
        && Vectors.norm(outside) <= NEGLIGIBLE * Vectors.norm(steepest);
  }

  private int include(BitSet chosen, int j) {
    int[] companions = penalty.companions(j);
    for (int companion : companions) {
      chosen.set(companion);
    }
    return companions.length;
  }

  /** The variables that press to enter: violators by their excess, and then the nearest. */
  private static int[] candidates(double[] pressure, double[] gradient, BitSet chosen) {
    // Positive floats order like their bits, so one sort of longs ranks the indices.
    return Arrays.stream(
            Vectors.where(pressure.length, j -> pressure[j] > ALMOST && !chosen.get(j)))
        .mapToLong(
            j -> {
              long rank =
                  pressure[j] > 1
                      ? -Float.floatToIntBits(
                          (float) (Math.abs(gradient[j]) * (1 - 1 / pressure[j])))
                      : Float.floatToIntBits((float) (1 / pressure[j]));
              return rank << Integer.SIZE | j;
            })
        .sorted()
        .mapToInt(ranked -> (int) ranked)
        .toArray();
  }

  /**
   * The blocks hold a copy of the last set's columns, so it stays unless it is half as large again.
   */
  static boolean stays(int[] last, int[] chosen, double[] x, double[] steepest) {
    return 2L * last.length < 3L * chosen.length && covers(last, x, steepest);
  }
}
