package io.proxark.internal.loss;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.data.Response;
import io.proxark.internal.data.Summary;
import io.proxark.internal.stored.Link;

/** A loss for labels of 0 or more, whose mean is exp(η). */
interface LogLink extends Likelihood {
  /** Below this, the series of {@link #aboveTangent} has more digits than the difference. */
  double SERIES_LIMIT = 1e-2;

  /** exp(d) − 1 − d. */
  static double aboveTangent(double d) {
    return Math.abs(d) < SERIES_LIMIT
        ? d * d / 2 * (1 + d / 3 * (1 + d / 4 * (1 + d / 5 * (1 + d / 6))))
        : Math.exp(d) - 1 - d;
  }

  static double logGamma(double x) {
    return Logarithms.ofGamma(x);
  }

  /** The loss of a label of 0 falls for ever with η, unless that label is refused. */
  @Override
  default boolean hasTail() {
    return true;
  }

  @Override
  default Response response(Summary data, boolean intercept) {
    String name = Families.nameOf(this);
    data.requireNumericLabels(name);
    double least = data.labels().least();
    require(
        hasTail() ? least >= 0 : least > 0,
        "the {} loss needs labels {}, but one is {}",
        name,
        hasTail() ? "of 0 or more" : "above 0 (tweedie also takes 0)",
        least);
    require(
        data.labels().greatest() > 0,
        "every label is 0, so the {} loss has no finite optimum",
        name);
    return new Response(new double[0], false, 0);
  }

  @Override
  default int tail(double y) {
    return y == 0 ? -1 : 0;
  }

  @Override
  default boolean showsOverdispersion() {
    return !hasDispersion();
  }

  @Override
  default double curvature(Summary data) {
    return information(Math.log(data.response().means()[2]));
  }

  @Override
  default Link link() {
    return Link.LOG;
  }

  @Override
  default double firstIntercept(Summary data, int output) {
    return Math.log(data.response().means()[2]) - data.response().means()[1];
  }
}
