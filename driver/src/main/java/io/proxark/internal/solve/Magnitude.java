package io.proxark.internal.solve;

import io.proxark.internal.linalg.Vectors;

/**
 * What an error is relative to. It is the quantity's own size, so that units do not matter. A
 * quantity that tends to zero gets a floor: a thousandth of its largest size so far, or of 1.
 */
final class Magnitude {
  private double peak;

  double relative(double error, double size) {
    observe(size);
    return Vectors.ratio(error, Math.max(size, 1e-3 * Math.min(1, peak)));
  }

  void observe(double size) {
    peak = size > peak ? size : peak;
  }
}
