package io.proxark.internal.linear;

/** Decides when the products of one fit move to the driver. */
final class FetchRule {
  private static final int ROUNDS_TO_REPAY_A_FETCH = 12;

  /** In numbers. Up to here, a product on the driver takes less time than a round. */
  private static final double QUICKER_THAN_A_ROUND = 2e6;

  /** For a crowded set. It bounds what the driver holds, whatever the size of the data. */
  private static final double LARGEST_FETCH = 8e6;

  /**
   * With fewer rows for each variable, columns are nearly dependent: products are many, and sweeps
   * pay.
   */
  private static final double CROWDED = 4;

  /** A working set that was worth fetching is likely to be followed by another. */
  private boolean fetchedBefore;

  static boolean isCrowded(double rows, double variables, int outputs) {
    return rows * outputs <= CROWDED * variables && variables * outputs <= LARGEST_FETCH;
  }

  /** Whether to fetch that many numbers now, after that many products with them. */
  boolean fetches(double numbers, int products, boolean crowded) {
    boolean due =
        (fetchedBefore || products >= ROUNDS_TO_REPAY_A_FETCH)
            && numbers <= (crowded ? LARGEST_FETCH : QUICKER_THAN_A_ROUND);
    fetchedBefore |= due;
    return due;
  }
}
