package io.proxark.internal.fit;

import io.proxark.internal.model.LinearModel;
import java.io.Serializable;
import java.util.List;

/**
 * A key of a fitted model, but for its levels.
 *
 * @param terms their names, the intercept first
 * @param levels how many there are
 * @param strengths by term; infinite for a variance of zero
 * @param deviations by term, the standard deviation of its levels
 */
public record KeyTerms(
    String name, List<String> terms, long levels, double[] strengths, double[] deviations)
    implements Serializable {
  /** The strata of survival times, whose intercepts are not fitted but centre them. */
  public static KeyTerms ofStrata(String name, long levels) {
    return new KeyTerms(
        name, List.of("intercept"), levels, new double[1], new double[] {Double.NaN});
  }

  /**
   * The names of a level's coefficients: the terms, and for a multinomial model each with each
   * class.
   */
  public List<String> columns(LinearModel model) {
    return model.outputs() == 1
        ? terms
        : terms.stream()
            .flatMap(term -> model.classes().stream().map(name -> term + "_" + name))
            .toList();
  }
}
