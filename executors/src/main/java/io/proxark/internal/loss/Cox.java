package io.proxark.internal.loss;

import io.proxark.internal.data.Response;
import io.proxark.internal.data.Summary;
import io.proxark.internal.stored.Link;

/**
 * Minus the log partial likelihood of times to an event. It is no sum over rows, so its term is a
 * {@code CoxLoss}. The parameter is 1 for Efron's treatment of ties, and 0 for Breslow's.
 */
public record Cox(double parameter) implements Family {
  @Override
  public Response response(Summary data, boolean intercept) {
    data.requireNumericLabels("cox");
    data.eventCode();
    return new Response(new double[0], false, 0);
  }

  @Override
  public RowLoss rowLoss(int classes, double beta, double damping) {
    throw new UnsupportedOperationException("a row has no partial likelihood by itself");
  }

  @Override
  public boolean ignoresShifts() {
    return true;
  }

  @Override
  public Link link() {
    return Link.HAZARD;
  }

  @Override
  public boolean hasTail() {
    return true;
  }
}
