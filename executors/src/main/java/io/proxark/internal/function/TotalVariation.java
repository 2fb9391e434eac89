package io.proxark.internal.function;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.ConvexFunction;

/** weight·Σ|x_{j+1} − x_j|. */
public record TotalVariation(double weight) implements ConvexFunction {
  public TotalVariation {
    Checks.nonNegative("the weight", weight);
  }

  @Override
  public double value(double[] x) {
    double sum = 0;
    for (int j = 1; j < x.length; j++) {
      sum += Math.abs(x[j] - x[j - 1]);
    }
    return weight * sum;
  }

  /**
   * Dynamic programming in O(n). The derivative of the best cost of x_0…x_j, as a function of x_j,
   * is increasing and piecewise linear; passing to x_{j+1} clips it to ±t. Its knots sit in a
   * double-ended queue, each with the change of slope and intercept there.
   */
  @Override
  public double[] prox(double rho, double[] v) {
    int n = v.length;
    double t = weight / rho;
    if (n < 2 || t == 0) {
      return v.clone();
    }
    double[] knot = new double[2 * n];
    double[] slopeJump = new double[2 * n];
    double[] interceptJump = new double[2 * n];
    double[] floor = new double[n];
    double[] ceiling = new double[n];
    int first = n;
    int last = n - 1;
    for (int j = 0; j < n; j++) {
      double clipped = j == 0 ? 0 : t;
      double level = j == n - 1 ? 0 : t;
      double slope = 1;
      double intercept = -v[j] - clipped;
      for (; first <= last && slope * knot[first] + intercept < -level; first++) {
        slope += slopeJump[first];
        intercept += interceptJump[first];
      }
      floor[j] = (-level - intercept) / slope;
      if (j == n - 1) {
        break;
      }
      knot[--first] = floor[j];
      slopeJump[first] = slope;
      interceptJump[first] = intercept + t;
      slope = 1;
      intercept = -v[j] + clipped;
      for (; last > first && slope * knot[last] + intercept > t; last--) {
        slope -= slopeJump[last];
        intercept -= interceptJump[last];
      }
      ceiling[j] = (t - intercept) / slope;
      knot[++last] = ceiling[j];
      slopeJump[last] = -slope;
      interceptJump[last] = t - intercept;
    }
    double[] x = floor.clone();
    for (int j = n - 2; j >= 0; j--) {
      x[j] = Vectors.clamp(x[j + 1], floor[j], ceiling[j]);
    }
    return x;
  }
}
