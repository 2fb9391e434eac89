package io.proxark.internal.loss;

import io.proxark.internal.data.Response;
import io.proxark.internal.data.Summary;
import io.proxark.internal.stored.Link;
import java.io.Serializable;

/** All that a fit knows of its loss. No other code branches on the kind of a loss. */
public interface Family extends Serializable {
  /** δ, q, p or θ; 0 for a loss that has none. */
  default double parameter() {
    return 0;
  }

  /** Refuses labels that do not suit the loss, and says how the others become its y. */
  Response response(Summary data, boolean intercept);

  /** The number of predictors η of a row. */
  default int outputs(int classes) {
    return 1;
  }

  /** β and the damping are those of {@link AugmentedRow}, and matter only to a kinked loss. */
  RowLoss rowLoss(int classes, double beta, double damping);

  default Link link() {
    return Link.IDENTITY;
  }

  /** The expected response of a regression. */
  default double mean(double eta) {
    return link().mean(eta);
  }

  /** A good first intercept. */
  default double firstIntercept(Summary data, int output) {
    return 0;
  }

  /** A long but plausible move of η. */
  default double spread(Summary data, boolean intercept) {
    return 1;
  }

  /** About the curvature of a row's loss at the empty model. */
  default double curvature(Summary data) {
    return 1;
  }

  /** Whether adding a number to every η changes nothing, so that no intercept is fitted. */
  default boolean ignoresShifts() {
    return false;
  }

  /**
   * The d of a term −d·log a that the mean loss has besides its rows, where a is the coefficient of
   * the last feature; 0 for none.
   */
  default double logWeight(Summary data) {
    return 0;
  }

  /** Whether the noise has a size of its own, which is estimated from the data. */
  default boolean hasDispersion() {
    return false;
  }

  /** Whether a label's mean sets its variance, and the labels can show more than that. */
  default boolean showsOverdispersion() {
    return false;
  }

  default boolean classifies() {
    return false;
  }

  /** Whether the Hessian is the same everywhere. */
  default boolean isQuadratic() {
    return false;
  }

  /** Whether the loss is smooth, but exactly flat on one side. */
  default boolean hasFlatSide() {
    return false;
  }

  /** 1 if the loss of this y falls for ever as η rises, −1 if as it falls, and else 0. */
  default int tail(double y) {
    return 0;
  }

  /** Whether some row's loss may fall for ever as its η grows, so that no optimum need exist. */
  default boolean hasTail() {
    return false;
  }
}
