package io.proxark.internal.loop;

import io.proxark.control.Progress;
import io.proxark.control.Status;
import java.util.List;

/**
 * How a run ended.
 *
 * @param last the solution's own figures, with the totals of the run
 */
public record Outcome<S>(Status status, S solution, Progress last, List<Progress> history) {
  public Outcome<S> withStatus(Status other) {
    return new Outcome<>(other, solution, last, history);
  }

  public <T> Outcome<T> with(T replacement) {
    return new Outcome<>(status, replacement, last, history);
  }

  /** The components of the record, in order. */
  public static double[] figures(Progress row) {
    return new double[] {
      row.iteration(),
      (double) row.rounds(),
      row.seconds(),
      row.objective(),
      row.gap(),
      row.primalResidual(),
      row.dualResidual()
    };
  }
}
