package io.proxark.internal.newton;

import java.io.Serializable;

/**
 * What the method may assume of its term.
 *
 * @param reach a long but plausible move of a variable
 * @param terms how many the sum has
 * @param quadratic whether the Hessian is constant
 * @param kinked whether the terms of the sum carry multipliers
 * @param coupled whether multipliers tie variables together, so that none can be screened alone
 * @param flatSided whether the terms are smooth, but flat on one side
 */
public record Shape(
    double reach,
    double terms,
    boolean quadratic,
    boolean kinked,
    boolean coupled,
    boolean flatSided)
    implements Serializable {
  /** Of a sample of so many terms. */
  public Shape withTerms(double count) {
    return new Shape(reach, count, quadratic, kinked, coupled, flatSided);
  }

  public boolean augmented() {
    return kinked || coupled;
  }
}
