package io.proxark.internal.newton;

import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Each variable's own curvature, as secants show it: √(Σy²/Σs²) over all moves s and their changes
 * y of the gradient. Standardized columns start out alike, but a rare column loses its curvature
 * once its few rows are fitted, and columns that share their rows add theirs up.
 */
final class Diagonal {
  /** The rest is the mean curvature, since other variables blur what secants show of one. */
  private static final double SHARE = 1.0 / 3;

  /** A variable that has hardly moved can show any curvature, so it is cut at so many means. */
  private static final double MOST = 10;

  /** With it, a variable that has not moved has the mean curvature. */
  private static final double TINY = 1e-150;

  /** A diagonal that gains less only upsets steps that were conjugate. */
  private static final double LEAST_MERIT = 0.2;

  /** The weight of the newest secant in the merit. */
  private static final double NEWEST = 0.3;

  private final double[] moves;
  private final double[] changes;

  /** The last {@link #curvatures}, which the next secant puts to the test. */
  private double @Nullable [] proposed;

  /** A running mean of log cos² between s and y, scaled by the diagonal, less that unscaled. */
  private double merit;

  Diagonal(int size) {
    this(new double[size], new double[size], 0);
  }

  private Diagonal(double[] moves, double[] changes, double merit) {
    this.moves = moves;
    this.changes = changes;
    this.merit = merit;
  }

  /** The same in other variables, to which the map takes a vector. */
  Diagonal in(UnaryOperator<double[]> map) {
    return new Diagonal(map.apply(moves), map.apply(changes), merit);
  }

  /** Each curved secant counts alike, however short its move. */
  void learn(Secant secant) {
    if (proposed != null) {
      double gained = gain(secant, proposed);
      merit += NEWEST * ((Double.isFinite(gained) ? gained : 0) - merit);
    }
    addSquares(moves, 1 / secant.sy(), secant.s());
    addSquares(changes, 1 / secant.sy(), secant.y());
  }

  private static double gain(Secant secant, double[] curvatures) {
    double[] s = secant.s();
    double[] y = secant.y();
    double ss = 0;
    double yy = 0;
    for (int j = 0; j < s.length; j++) {
      ss += curvatures[j] * s[j] * s[j];
      yy += y[j] * y[j] / curvatures[j];
    }
    return Math.log(secant.ss() / ss * (secant.yy() / yy));
  }

  private static void addSquares(double[] sums, double weight, double[] values) {
    for (int j = 0; j < sums.length; j++) {
      sums[j] += weight * values[j] * values[j];
    }
  }

  /**
   * Of a term with that mean curvature, and of its ridge. Empty unless they have foretold the last
   * secants better than one number does.
   */
  Optional<double[]> curvatures(double mean, double[] ridge) {
    double[] own = proposed == null ? new double[moves.length] : proposed;
    double unseen = TINY * mean * mean;
    for (int j = 0; j < own.length; j++) {
      own[j] = Math.sqrt((changes[j] + unseen) / (moves[j] + TINY));
    }
    for (int j = 0; j < own.length; j++) {
      own[j] = (1 - SHARE) * mean + SHARE * Math.min(own[j], MOST * mean) + ridge[j];
    }
    proposed = own;
    return merit >= LEAST_MERIT ? Optional.of(own) : Optional.empty();
  }
}
