package io.proxark.internal.model;

import org.jspecify.annotations.Nullable;

/**
 * All that a plan, or a certificate, may know of an objective.
 *
 * @param keyed whether the blocks own levels, which they minimize out
 * @param sorted whether the rows must lie in the order of their times
 * @param estimates whether something is estimated outside the convex solve
 * @param newtonAlone why only Newton's method by rows fits it; null if any method does
 */
public record Traits(
    boolean keyed, boolean sorted, boolean estimates, @Nullable String newtonAlone) {
  public static final Traits PLAIN = new Traits(false, false, false, null);

  /** Whether each row has a loss of its own, so that a sample of the rows stands for all. */
  public boolean separatesRows() {
    return !keyed && !sorted;
  }
}
