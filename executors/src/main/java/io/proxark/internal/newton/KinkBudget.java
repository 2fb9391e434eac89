package io.proxark.internal.newton;

import java.io.Serializable;

/**
 * The room on the driver for terms near their kinks.
 *
 * @param numbers that they may hold; 0 if a {@link KinkStep} is never taken
 * @param terms about how many those are
 * @param atOnce whether the terms are so few that they need not be sorted out by smoothing first
 */
public record KinkBudget(double numbers, double terms, boolean atOnce) implements Serializable {
  public static final KinkBudget NONE = new KinkBudget(0, 0, false);
}
