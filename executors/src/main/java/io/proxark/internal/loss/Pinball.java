package io.proxark.internal.loss;

import static io.proxark.internal.check.Checks.require;

/** max(q(y − η), (q − 1)(y − η)), whose minimizer is the q-quantile. */
public record Pinball(double quantile) implements KinkedLoss {
  public Pinball {
    require(
        quantile > 0 && quantile < 1,
        "the quantile must be above 0 and below 1, but is {}",
        quantile);
  }

  @Override
  public double leftSlope(double y) {
    return -quantile;
  }

  @Override
  public double rightSlope(double y) {
    return 1 - quantile;
  }
}
