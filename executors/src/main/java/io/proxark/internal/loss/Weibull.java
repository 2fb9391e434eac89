package io.proxark.internal.loss;

import io.proxark.internal.check.Checks;
import io.proxark.internal.data.Response;
import io.proxark.internal.data.Summary;
import io.proxark.internal.stored.Link;
import io.proxark.internal.terms.Terms;

/**
 * Accelerated failure times: exp(η) − yη − y·log a, where y is 1 for an event and 0 for a censored
 * time t, and η = a·log t + γᵀx + c. The last feature is log t. With σ = 1/a and β = −γ/a this is
 * the Weibull likelihood, which is not convex in those. The parameter is the σ of a fitted model.
 */
public record Weibull(double parameter) implements LogLink {
  private static final Poisson ROWS = new Poisson();

  public Weibull() {
    this(1);
  }

  @Override
  public Link link() {
    return Link.LIFETIME;
  }

  @Override
  public void evaluate(double y, double[] eta, double multiplier, Terms terms) {
    ROWS.evaluate(y, eta, multiplier, terms);
  }

  @Override
  public double logWeight(Summary data) {
    return data.response().means()[2];
  }

  @Override
  public Response response(Summary data, boolean intercept) {
    for (double label : data.labels().counts().keySet()) {
      Checks.require(
          label == 0 || label == 1,
          "a censor must be 1 for an event or else 0, but one is {}",
          label);
    }
    Checks.require(
        data.labels().greatest() == 1, "every time is censored, so there is no finite optimum");
    Checks.require(
        data.features().deviation(data.columns() - 1) > 0,
        "all times are the same, so they have no scale");
    return new Response(new double[0], false, 0);
  }

  @Override
  public double logLikelihood(double y, double eta, double weight, Deviance fit) {
    return Double.NaN;
  }
}
