package io.proxark.internal.newton;

import java.io.Serializable;

/**
 * How long secants are cheaper than Hessians on this data. They get the passes that Newton's steps
 * would cost, so a wrong guess at most doubles the time.
 *
 * @param pairs how many are remembered; 0 if secants are never taken
 * @param rank of the sketch of the columns' correlations from which they start; 0 for none
 * @param entriesPerPass how many entries of a Hessian take as long to form as a pass
 * @param leastSteps whatever the size of the model
 * @param estimates whether early gradients are rounded, since their bytes cost a round much
 * @param narrows whether most steps keep to a working set, since a whole pass costs several rounds
 */
public record SecantBudget(
    int pairs, int rank, double entriesPerPass, int leastSteps, boolean estimates, boolean narrows)
    implements Serializable {
  public static final SecantBudget NONE =
      new SecantBudget(0, 0, Double.POSITIVE_INFINITY, 0, false, false);

  /** Secants seldom finish in fewer steps. */
  private static final int FEWEST_STEPS = 15;

  /** Where they need more, Newton's products find the small eigenvalues sooner. */
  private static final int MOST_STEPS = 200;

  /** For a model of that many variables, of which a Hessian is formed or not. */
  int steps(int order, boolean formed) {
    double repaid = formed ? (double) order * order / entriesPerPass : MOST_STEPS;
    return pairs == 0 ? 0 : (int) Math.max(leastSteps, repaid < FEWEST_STEPS ? 0 : repaid);
  }
}
