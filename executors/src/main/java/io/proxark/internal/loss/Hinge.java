package io.proxark.internal.loss;

/** max(0, 1 − yη), for y = ±1. A branch on y could not be predicted. */
public record Hinge() implements KinkedLoss, Classifier {
  @Override
  public double leftSlope(double y) {
    return -(1 + y) / 2 + 0.0;
  }

  @Override
  public double rightSlope(double y) {
    return (1 - y) / 2;
  }
}
