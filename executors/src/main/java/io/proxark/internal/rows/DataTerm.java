package io.proxark.internal.rows;

import io.proxark.internal.data.Examples;
import io.proxark.internal.newton.Budget;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.Point;
import io.proxark.internal.newton.Schedule;
import io.proxark.internal.newton.SmoothTerm;
import io.proxark.internal.round.BlockFiles;
import io.proxark.internal.round.Rounds;
import java.io.Serializable;

/** The smooth term of a fit: a mean over blocks of rows, in the standardized variables. */
public interface DataTerm extends SmoothTerm {
  /** What it takes to make the term, over all blocks or on a single one. */
  interface Spec extends Serializable {
    /** The weight is that of all rows. With 0, the first evaluation finds it. */
    DataTerm over(Rounds<Examples> rows, Budget budget, Schedule schedule, double weight);
  }

  /** The blocks' added answers at x. The Hessian, if one is asked for, comes last. */
  double[] sums(double[] x, HessianRequest request);

  Point point(double[] x, double[] sums, HessianRequest request);

  /** Has the blocks write their rows' multipliers, and says whether there are any. */
  default boolean save(BlockFiles files) {
    return false;
  }

  default void resume(BlockFiles files) {}
}
