package io.proxark.internal.newton;

import java.util.ArrayList;
import java.util.List;

/** Foretells how many steps a solve needs, from its rate over the later half of those so far. */
final class StepForecast {
  /** Errors swing too much for a rate to show in fewer steps. */
  private static final int FEWEST_STEPS = 24;

  /** Rates improve as steps go on, so a forecast must exceed a limit by this factor. */
  private static final double DOUBT = 2;

  /** By step, the logarithm of the least error so far, in units of one that would be enough. */
  private final List<Double> errors = new ArrayList<>();

  /** Counts a step from a point whose error must shrink by that factor. */
  void step(double enough) {
    double error = -Math.log(enough);
    errors.add(errors.isEmpty() ? error : Math.min(error, errors.get(steps() - 1)));
  }

  int steps() {
    return errors.size();
  }

  boolean farExceeds(int limit) {
    if (steps() < FEWEST_STEPS) {
      return false;
    }
    double left = errors.get(steps() - 1);
    double fall = errors.get(steps() / 2) - left;
    return left * steps() / 2 > DOUBT * limit * fall;
  }
}
