package io.proxark.internal.loss;

import io.proxark.internal.data.Bulk;
import io.proxark.internal.data.Summary;
import java.util.Arrays;

/** (y − η)²/2. */
public record Squared() implements Likelihood, OfResidual {
  @Override
  public void evaluate(double y, double[] eta, double multiplier, Terms terms) {
    double r = eta[0] - y;
    terms.set(r * r / 2, r * r / 2, r, 1);
  }

  @Override
  public void evaluate(Batch rows) {
    for (int i = 0; i < rows.count; i++) {
      double r = rows.eta[i] - rows.responses[i];
      rows.slopes[i] = r;
      rows.values[i] = r * r / 2;
    }
    System.arraycopy(rows.values, 0, rows.excesses, 0, rows.count);
    Arrays.fill(rows.curvatures, 0, rows.count, 1);
  }

  @Override
  public double prox(double y, double rho, double v) {
    return (y + rho * v) / (1 + rho);
  }

  /** This fit does follow far rows. */
  @Override
  public Bulk.Place place(Summary data) {
    return new Bulk.Place(data.response().means()[0], data.response().deviation(0));
  }

  @Override
  public boolean hasDispersion() {
    return true;
  }

  @Override
  public double logLikelihood(double y, double eta, double weight, Deviance fit) {
    double variance = fit.value() / fit.rows() / weight;
    return -Math.log(2 * Math.PI * variance) / 2 - value(y, eta) / variance;
  }

  @Override
  public boolean isQuadratic() {
    return true;
  }
}
