package io.proxark.internal.objective;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.Fold;
import io.proxark.internal.engine.Engine;
import io.proxark.internal.loss.Expected;
import io.proxark.internal.loss.Family;
import io.proxark.internal.loss.Likelihood;
import io.proxark.internal.model.Design;
import io.proxark.internal.newton.Budget;
import io.proxark.internal.newton.Schedule;
import io.proxark.internal.newton.SmoothTerm;
import io.proxark.internal.round.Round;
import io.proxark.internal.rows.DataTerm;
import io.proxark.internal.rows.MeanLoss;
import org.jspecify.annotations.Nullable;

/**
 * What an objective stands on.
 *
 * @param rows blocks of whole rows
 * @param byRows false if their features are columns that lie elsewhere
 */
public record Ground(Design design, Engine<Examples> rows, Budget budget, boolean byRows) {
  /**
   * The mean of a loss over these rows; null for all. By columns, a copy would bring its columns to
   * the driver.
   */
  public MeanLoss.Spec loss(Family family, @Nullable Fold fold) {
    return new MeanLoss.Spec(
        family, design.response(), fold, design.units(), design.spread(), byRows);
  }

  public DataTerm over(DataTerm.Spec setup) {
    return setup.over(rows, budget, new Schedule(design.shape()), 0);
  }

  /** A term whose Hessian is the expected information of a likelihood. */
  public SmoothTerm information(Likelihood loss) {
    return over(
        new MeanLoss.Spec(
            new Expected(loss), design.response(), null, design.units(), design.spread(), false));
  }

  /** Of all rows. */
  public double weight() {
    return design.data().summary().weight();
  }

  /** One round that adds a few numbers. */
  double[] sum(String name, Round.Task<Examples, double[]> task) {
    return rows.run(Round.sum(name, Round.Access.NONE, 0, task));
  }
}
