package io.proxark.internal.interior;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Program;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Solves a damped member from its last solution, by semismooth Newton steps: each is exact if the
 * same constraints stay active. Where they circle, interior steps start afresh.
 */
final class WarmSolve {
  /** A few changes of the active set take this many steps. More seldom help. */
  private static final int MOST_NEWTON_STEPS = 8;

  /** From this error on, an interior point tells the active set, and these steps finish it. */
  private static final double SMALL_ERROR = 1e-3;

  private static final int FINISHING_STEPS = 2;

  /** What stands for 0 in s and z, as a share of their typical size. */
  private static final double FLOOR = 1e-20;

  private static final Linearization.Mix NEWTON =
      new Linearization.Mix(1, 0, 0, 0, Program.NOTHING);

  /** {@code error} is the largest residual, over the typical size. */
  record Point(double[] v, double[] s, double[] residual, double error) {}

  private final Member member;
  private final double[] norms;
  private Point best;
  private Errors.@Nullable Standing ray;

  /** It overwrites v and s. */
  WarmSolve(Member damped, double[] norms, double[] v, double[] s) {
    this.member = damped;
    this.norms = norms;
    best = at(v, s);
  }

  Point best() {
    return best;
  }

  /** Set if the member has no solution. */
  Errors.@Nullable Standing ray() {
    return ray;
  }

  void reach(double goal) {
    newton(best, MOST_NEWTON_STEPS, goal);
    if (best.error <= goal) {
      return;
    }

    Alone run = new Alone(member);
    int size = member.layout().size();
    for (int k = 0; k < Alone.MOST_STEPS && best.error > goal && run.step(); k++) {
      double[] both = run.scaledPoint();
      Point point = at(Arrays.copyOf(both, size), Arrays.copyOfRange(both, size, both.length));
      if (run.standing().isRay()) {
        ray = run.standing();
        best = point;
        return;
      }
      newton(point, point.error < SMALL_ERROR ? FINISHING_STEPS : 0, goal);
    }
  }

  private void newton(Point start, int steps, double goal) {
    Point point = start;
    for (int k = 0; ; k++) {
      best = point.error < best.error ? point : best;
      if (k == steps || point.error <= goal) {
        return;
      }

      Linearization.Direction d =
          new Linearization(member, point.v, point.s, point.residual).direction(NEWTON, null);
      point = at(Vectors.addTo(d.v(), 1, point.v), Vectors.addTo(d.s(), 1, point.s));
    }
  }

  private Point at(double[] v, double[] s) {
    Sparsity layout = member.layout();
    layout.cones().separate(v, layout.firstCone(), s, FLOOR * member.root());
    double[] residual = member.residual(v, s, 1);
    double error = 0;
    for (int i = 0, first = layout.border(); i < residual.length; i++) {
      double size =
          Math.abs(
              i < first || norms[i - first] == 0 ? residual[i] : residual[i] / norms[i - first]);
      error = size <= error ? error : Double.isNaN(size) ? Double.POSITIVE_INFINITY : size;
    }
    return new Point(v, s, residual, error / member.root());
  }
}
