package io.proxark.internal.newton;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * The variables in which secants are kept: all of them, or a working set that follows the model.
 */
final class SecantSpace {
  /** A variable at zero joins a working set once its slope is this share of what its kink holds. */
  private static final double NEARLY_ENTERS = 0.95;

  private final SmoothTerm term;
  private CoefficientPenalty penalty;
  private Secants secants;
  private SmoothTerm.@Nullable Part part;

  /** It begins with all variables. */
  SecantSpace(SmoothTerm term, Secants secants) {
    this.term = term;
    this.secants = secants;
    this.penalty = secants.penalty();
  }

  Secants secants() {
    return secants;
  }

  /** Null for all variables. */
  SmoothTerm.@Nullable Part part() {
    return part;
  }

  /** Of all variables. */
  void setPenalty(CoefficientPenalty next) {
    penalty = next;
    secants.setPenalty(within(part));
  }

  private CoefficientPenalty within(SmoothTerm.@Nullable Part some) {
    return some == null ? penalty : penalty.restrict(some.variables());
  }

  /** Takes the variables that can move from this point, if they are few, and else all. */
  void follow(Point point, double[] steepest) {
    double[] pressure = penalty.pressure(point.x(), point.gradient());
    int[] pressing = Vectors.where(pressure.length, j -> pressure[j] >= NEARLY_ENTERS);
    SmoothTerm.Part next = term.part(pressing).orElse(null);
    SmoothTerm.Part old = part;
    boolean stays =
        old != null
            && next != null
            && WorkingSet.stays(old.variables(), next.variables(), point.x(), steepest);
    if (!stays && (old != null || next != null)) {
      double[] zeros = new double[penalty.size()];
      secants =
          secants.in(
              v -> {
                double[] all = old == null ? v : Vectors.with(zeros, old.variables(), v);
                return next == null ? all : Vectors.select(all, next.variables());
              },
              within(next));
      part = next;
    }
  }
}
