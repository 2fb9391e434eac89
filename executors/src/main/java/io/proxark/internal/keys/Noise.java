package io.proxark.internal.keys;

import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loss.Family;
import io.proxark.internal.loss.Likelihood;
import io.proxark.internal.loss.RowLoss;
import io.proxark.internal.round.Rounds;
import io.proxark.internal.rows.RowModel;
import java.util.Arrays;
import org.apache.commons.math3.special.Erf;

/**
 * What the residuals of a fit tell of its noise, for a loss with a dispersion.
 *
 * @param pearson Σ w·slope²/information
 * @param ridge Σ D u² over the blocks' own levels
 * @param information the curvature of a row on average, or NaN if the loss knows that of each
 */
public record Noise(double pearson, double ridge, double information) {
  /** Residuals are counted in so many bins to a doubling, from 2^LOWEST thresholds up. */
  private static final int BINS = 8;

  private static final int LOWEST = -3;
  private static final int DOUBLINGS = 64;
  private static final int SCALARS = 2;

  /**
   * Their scale is taken from this quantile, which neither wild rows nor those that their level
   * fits exactly can move far.
   */
  private static final double QUANTILE = 0.75;

  /** At a minimizer, in one round. */
  public static Noise at(Rounds<Examples> rows, KeyedLoss.Spec spec, double[] x) {
    Family family = spec.loss().family();
    double[] sums =
        KeyedLoss.sum(rows, spec.at(x), "dispersion", 0, (owned, memory) -> sums(owned, family));
    if (family instanceof Likelihood) {
      return new Noise(sums[0], sums[1], Double.NaN);
    }
    // Huber's curvature is 1 within the threshold, which may hold too few rows to count. So the
    // share within it is that of a normal distribution with the same quantile.
    double information =
        Erf.erf(Erf.erfInv(QUANTILE) / quantile(Arrays.copyOfRange(sums, SCALARS, sums.length)));
    return new Noise(sums[0] / information, sums[1], information);
  }

  private static double[] sums(OwnLevels owned, Family family) {
    Likelihood likelihood = family instanceof Likelihood known ? known : null;
    double[] sums = new double[SCALARS + (likelihood == null ? BINS * DOUBLINGS : 0)];
    RowModel model = owned.question.model();
    RowLoss.Terms terms = new RowLoss.Terms(1);
    double[] eta = new double[1];
    for (int row : Vectors.where(owned.rows.count(), i -> owned.rows.weight(i) > 0)) {
      double y = model.response().of(owned.rows.labels()[row]);
      eta[0] = owned.eta[0][row];
      model.loss().evaluate(y, eta, 0, terms);
      double slope = terms.slope[0];
      double weight = owned.rows.weight(row);
      sums[0] += weight * (likelihood == null ? slope * slope : likelihood.pearson(eta[0], slope));
      if (likelihood == null) {
        double doublings =
            Math.log(Math.abs(y - eta[0]) / family.parameter()) / Math.log(2) - LOWEST;
        sums[SCALARS + (int) Vectors.clamp(BINS * doublings, 0, BINS * DOUBLINGS - 1)] += weight;
      }
    }
    sums[1] = 2 * owned.sums[0];
    return sums;
  }

  /** In thresholds. */
  private static double quantile(double[] bins) {
    double left = QUANTILE * Vectors.sum(bins);
    int bin = 0;
    for (; left > bins[bin] && bin + 1 < bins.length; bin++) {
      left -= bins[bin];
    }
    return Math.pow(2, LOWEST + (bin + Vectors.ratio(left, bins[bin])) / BINS);
  }
}
