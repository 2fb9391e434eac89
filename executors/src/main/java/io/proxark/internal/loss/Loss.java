package io.proxark.internal.loss;

import java.io.Serializable;

/** A convex function of the predictor η. Classifiers take the label y as ±1. */
public sealed interface Loss extends Serializable permits SmoothLoss, KinkedLoss {
  double value(double y, double eta);

  /** ℓ*(θ) = sup θη − ℓ(y, η), for a θ between 0 and a slope of the loss. */
  double conjugate(double y, double theta);

  /** argmin ℓ(y, η) + ρ/2 (η − v)². */
  double prox(double y, double rho, double v);
}
