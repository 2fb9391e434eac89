package io.proxark.internal.newton;

import java.io.Serializable;

/**
 * Asks for the Hessian on some variables.
 *
 * @param variables ascending
 * @param stride 1 for all rows, or n for a sample of one row in n
 * @param fine whether it may serve to the end of a solve
 */
public record HessianRequest(int[] variables, int stride, boolean fine) implements Serializable {
  /** Asks for no Hessian. */
  public static final HessianRequest NONE = new HessianRequest(new int[0], 0, false);

  /** With this many terms for each variable, a sample's eigenvalues are within a fifth. */
  private static final double SAMPLE_PER_VARIABLE = 100;

  /** With this many they are within 4%, which steps can hardly tell from the whole Hessian. */
  private static final double FINE_PER_VARIABLE = 2500;

  /** With this many, a step leaves about a hundredth of the residual. */
  private static final double FINER_PER_VARIABLE = 10_000;

  /** A smaller sample saves no time that could be measured. */
  private static final double SMALLEST_SAMPLE = 10_000;

  public HessianRequest(int[] variables, int stride) {
    this(variables, stride, stride == 1);
  }

  public boolean isNone() {
    return stride == 0;
  }

  /**
   * A row's number in [0, 1), by a multiplicative hash, so that a sample cannot fall in step with a
   * pattern in the data.
   */
  public static double draw(int row) {
    return ((row * 0x9E3779B9) >>> 1) * 0x1p-31;
  }

  public static boolean isSampled(int row, int stride) {
    return draw(row) * stride <= 1;
  }

  /** Asks for a Hessian that is nearly exact, unless a few terms make up much of it. */
  static HessianRequest fine(int[] variables, double terms) {
    return new HessianRequest(variables, stride(variables, terms, FINE_PER_VARIABLE), true);
  }

  /** Asks for one with which two steps should finish a fit. */
  static HessianRequest finer(int[] variables, double terms) {
    return new HessianRequest(variables, stride(variables, terms, FINER_PER_VARIABLE), true);
  }

  /** Asks for a rough Hessian, from enough of the terms. */
  public static HessianRequest sample(int[] variables, double terms) {
    return new HessianRequest(variables, stride(variables, terms, SAMPLE_PER_VARIABLE));
  }

  private static int stride(int[] variables, double terms, double perVariable) {
    return (int) Math.max(1, terms / Math.max(SMALLEST_SAMPLE, perVariable * variables.length));
  }
}
