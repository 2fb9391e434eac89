package io.proxark.control;

import java.util.Locale;

/** How a solve ended. {@link #toString()} gives the name used in result files. */
public enum Status {
  /** The gap and the residuals of the user's own problem are within the tolerance. */
  OPTIMAL,
  /** The iterations ran out first. */
  ITERATION_LIMIT,
  /** The time ran out first. */
  TIME_LIMIT,
  /** The caller asked to stop, as with Ctrl-C. */
  INTERRUPTED,
  /** A certificate shows that no point meets the constraints. */
  INFEASIBLE,
  /** A certificate shows that there is no finite optimum. */
  UNBOUNDED,
  /** The iterates grew without limit, or stopped being numbers. */
  DIVERGED;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
