package io.proxark.internal.linear;

import io.proxark.internal.loss.Hinge;
import io.proxark.internal.loss.Huber;
import io.proxark.internal.loss.KinkedLoss;
import io.proxark.internal.loss.Logistic;
import io.proxark.internal.loss.Loss;
import io.proxark.internal.loss.Pinball;
import io.proxark.internal.loss.Poisson;
import io.proxark.internal.loss.SmoothLoss;
import io.proxark.internal.loss.Squared;
import io.proxark.internal.loss.SquaredHinge;
import io.proxark.internal.rows.AugmentedRow;
import io.proxark.internal.rows.LogisticRow;
import io.proxark.internal.rows.MultinomialRow;
import io.proxark.internal.rows.RowLoss;
import io.proxark.internal.rows.SmoothRow;
import java.io.Serializable;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A loss with its parameter: Huber's δ or the quantile q. Other losses ignore it. */
public record LossChoice(LossKind kind, double parameter) implements Serializable {
  public LossChoice {
    scalar(kind, parameter); // Checks the parameter.
  }

  public static LossChoice of(LossKind kind, double huberDelta, double quantile) {
    return new LossChoice(
        kind, kind == LossKind.HUBER ? huberDelta : kind == LossKind.QUANTILE ? quantile : 0);
  }

  /** The loss of one predictor; nothing for the multinomial. */
  public Optional<Loss> scalar() {
    return Optional.ofNullable(scalar(kind, parameter));
  }

  private static @Nullable Loss scalar(LossKind kind, double parameter) {
    return switch (kind) {
      case SQUARED -> new Squared();
      case HUBER -> new Huber(parameter);
      case QUANTILE -> new Pinball(parameter);
      case POISSON -> new Poisson();
      case LOGISTIC -> new Logistic();
      case HINGE -> new Hinge();
      case SQUARED_HINGE -> new SquaredHinge();
      case MULTINOMIAL -> null;
    };
  }

  boolean isKinked() {
    return scalar(kind, parameter) instanceof KinkedLoss;
  }

  /** The loss of a row; a kinked loss is augmented, as in {@link AugmentedRow}. */
  public RowLoss rowLoss(int classes, double penalty, double damping) {
    Loss loss = scalar(kind, parameter);
    if (loss == null) {
      return new MultinomialRow(classes);
    }
    if (loss instanceof Logistic) {
      return new LogisticRow();
    }
    return loss instanceof KinkedLoss kinked
        ? new AugmentedRow(kinked, penalty, damping)
        : new SmoothRow((SmoothLoss) loss);
  }
}
