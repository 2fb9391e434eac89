package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;
import java.util.function.UnaryOperator;

/** A move s, and the change y that it made in the gradient of the term and the ridge. */
record Secant(double[] s, double[] y, double ss, double sy, double yy) {
  /** Vectors that are closer to a right angle than this cosine teach nothing. */
  private static final double LEAST_COSINE = 1e-6;

  /** A secant is made conjugate to the last if that leaves this share of its curvature. */
  private static final double LEAST_LEFT = 1e-3;

  /** And if the two agree, to this share, that the curvature is symmetric. */
  private static final double ASYMMETRY = 0.1;

  static Secant of(double[] s, double[] y) {
    double ss = 0;
    double sy = 0;
    double yy = 0;
    for (int j = 0; j < s.length; j++) {
      ss += s[j] * s[j];
      sy += s[j] * y[j];
      yy += y[j] * y[j];
    }
    return new Secant(s, y, ss, sy, yy);
  }

  static Secant between(Point from, Point to, CoefficientPenalty penalty) {
    double[] s = Vectors.minus(to.x(), from.x());
    double[] y = to.gradient().clone();
    double[] before = from.gradient();
    double[] l2 = penalty.l2();
    for (int j = 0; j < y.length; j++) {
      y[j] = y[j] - before[j] + l2[j] * s[j];
    }
    return of(s, penalty.clearFixed(y));
  }

  boolean isCurved() {
    return sy > LEAST_COSINE * Math.sqrt(yy) * Math.sqrt(ss);
  }

  /** Of the vectors that the map makes of these. */
  Secant in(UnaryOperator<double[]> map) {
    return of(map.apply(s), map.apply(y));
  }

  /**
   * On a quadratic, conjugate secants all stay exact. Whole steps then do what steps with an exact
   * line search would, without the round that the search takes. It may overwrite this one.
   */
  Secant conjugateTo(Secant last) {
    double one = 0;
    double other = 0;
    for (int j = 0; j < s.length; j++) {
      one += s[j] * last.y[j];
      other += last.s[j] * y[j];
    }
    double scale = sy * last.sy;
    return scale - one * other > LEAST_LEFT * scale
            && Math.abs(one - other) < ASYMMETRY * Math.sqrt(scale)
        ? of(Vectors.addTo(s, -one / last.sy, last.s), Vectors.addTo(y, -other / last.sy, last.y))
        : this;
  }
}
