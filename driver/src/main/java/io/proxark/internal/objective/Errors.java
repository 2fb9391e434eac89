package io.proxark.internal.objective;

/** Where the variance of the estimates comes from. */
public enum Errors {
  NONE,
  /** From the model, if the fit is one that has standard errors. */
  AUTO,
  MODEL,
  /** From the rows' own scores. */
  ROBUST,
  /** From the scores' sums over clusters. */
  CLUSTERED;

  /** Whether a fit that cannot have them is refused. */
  public boolean areDemanded() {
    return this != NONE && this != AUTO;
  }
}
