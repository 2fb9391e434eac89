package io.proxark.internal.linear;

import io.proxark.internal.check.Names;

/** The losses of {@code fit}. */
public enum LossKind {
  SQUARED,
  HUBER,
  QUANTILE,
  POISSON,
  LOGISTIC,
  MULTINOMIAL,
  HINGE,
  SQUARED_HINGE;

  public static LossKind named(String name) {
    return Names.choose("loss", name, values());
  }

  public boolean classifies() {
    return this == LOGISTIC || this == MULTINOMIAL || this == HINGE || this == SQUARED_HINGE;
  }

  public boolean hasProbabilities() {
    return this == LOGISTIC || this == MULTINOMIAL;
  }

  /** Whether the loss depends on y − η alone, so that η has the label's units. */
  boolean isOfResidual() {
    return this == SQUARED || this == HUBER || this == QUANTILE;
  }

  @Override
  public String toString() {
    return Names.of(this);
  }
}
