package io.proxark.internal.loop;

import io.proxark.control.Options;

/** What wraps a method. */
public enum Tuning {
  /** Nothing: the paper's iteration. */
  PLAIN,
  /** An adapted penalty and Anderson acceleration, and Halpern restarts if that is slow. */
  ANDERSON,
  /**
   * The same, from a penalty that was estimated from the data. The first steps mostly undo the
   * start's error, so they do not count toward changing it.
   */
  ANDERSON_FROM_ESTIMATE,
  /**
   * Plain steps under a penalty that grows in cycles, and {@link #ANDERSON} if those do not
   * suffice. They need no inner products, and keep no history of vectors as large as the data.
   */
  CONTINUATION,

  /** An adapted penalty and Halpern restarts. */
  HALPERN;

  /** The factor by which inner solvers shrink their residual; see {@link Subproblem}. */
  public static double innerAccuracy(Options options) {
    return options.plain() ? 1e-12 : 1e-4;
  }
}
