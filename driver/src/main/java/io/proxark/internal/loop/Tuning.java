package io.proxark.internal.loop;

import io.proxark.control.Options;

/** What wraps a method. */
public enum Tuning {
  /** Nothing: the paper's iteration. */
  PLAIN,
  /** An adapted penalty and Anderson acceleration, and Halpern restarts if that is slow. */
  ANDERSON,
  /** An adapted penalty and Halpern restarts. */
  HALPERN;

  /** The factor by which inner solvers shrink their residual; see {@link Subproblem}. */
  public static double innerAccuracy(Options options) {
    return options.plain() ? 1e-12 : 1e-4;
  }
}
