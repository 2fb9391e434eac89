/** Losses of one example: ℓ(y, η) for a label y and a linear predictor η. */
package io.proxark.internal.loss;
