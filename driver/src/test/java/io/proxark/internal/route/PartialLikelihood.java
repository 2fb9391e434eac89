package io.proxark.internal.route;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.data.Sides;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.text.Texts;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * Minus the log partial likelihood by its definition, over the total weight, for times without
 * ties.
 *
 * @param events 1 or 0
 */
record PartialLikelihood(double[] times, double[] events, double[] weights) {
  /** Every third row is censored. */
  static PartialLikelihood of(double[] times, double[] weights) {
    return new PartialLikelihood(times, Vectors.of(times.length, i -> i % 3 == 2 ? 0 : 1), weights);
  }

  /** Fills in the gradient in η. */
  double at(double[] eta, double[] gradient) {
    Arrays.fill(gradient, 0);
    double total = Vectors.sum(weights);
    double value = 0;
    for (int i : Vectors.support(Vectors.times(events, weights))) {
      int[] atRisk = Vectors.where(eta.length, j -> weights[j] > 0 && times[j] >= times[i]);
      double top = Arrays.stream(Vectors.select(eta, atRisk)).max().orElseThrow();
      double[] risks =
          Vectors.of(atRisk.length, k -> weights[atRisk[k]] * Math.exp(eta[atRisk[k]] - top));
      double sum = Vectors.sum(risks);
      value += weights[i] / total * (Math.log(sum) + (top - eta[i]));
      gradient[i] -= weights[i] / total;
      for (int k = 0; k < atRisk.length; k++) {
        gradient[atRisk[k]] += weights[i] / total * risks[k] / sum;
      }
    }
    return value;
  }

  /** Where each event has all the risk of its time. */
  double least() {
    return Vectors.dot(events, Vectors.map(weights, w -> w > 0 ? w * Math.log(w) : 0))
        / Vectors.sum(weights);
  }

  /** The rows with these events, in one stratum. */
  Examples beside(Examples rows) {
    Texts.Numbering strata = new Texts.Numbering();
    strata.add("");
    return rows.withSides(
        new Sides(
            List.of(),
            null,
            Map.of(Sides.Side.EVENT, events),
            KeyColumn.of(strata.build(), new int[times.length]),
            List.of(),
            List.of()));
  }
}
