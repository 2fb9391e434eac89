package io.proxark.internal.score;

import org.jspecify.annotations.Nullable;

/**
 * How well a fit predicts.
 *
 * @param experience null for a loss that predicts no mean
 * @param heldOut whether each row was scored by a model that had not seen it
 */
public record Assessment(Metrics metrics, @Nullable Experience experience, boolean heldOut) {}
