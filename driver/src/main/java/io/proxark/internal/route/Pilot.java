package io.proxark.internal.route;

import io.proxark.internal.data.Examples;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.Duality;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.NewtonAlm;
import io.proxark.internal.newton.Point;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;
import java.util.Optional;

/**
 * A fit on a sample of the rows, made on the driver. Steps far from the optimum need no more than a
 * sample, so it spares their rounds. It is only a start, and nothing is certified by it.
 *
 * @param before the sample's objective at the point that it set out from
 */
record Pilot(double[] x, double before) {
  private static final int MOST_STEPS = 20;

  /** Noise makes a fit look better and be worse, so a gain must be so many times its share. */
  private static final double SURE_GAIN = 4;

  /** One row in so many, less those of weight 0. It takes one round. */
  static Examples sample(Rounds<Examples> rows, int stride) {
    return Examples.concat(
        rows.run(
            Round.list(
                "fetch a sample",
                (block, memory) ->
                    block.select(
                        Vectors.where(
                            block.count(),
                            i -> HessianRequest.isSampled(i, stride) && block.weight(i) > 0)))));
  }

  /** Steps until a step gains no more than noise would. Empty if the whole gain may be noise. */
  static Optional<Pilot> fit(NewtonAlm.Problem sample, CoefficientPenalty penalty, double[] start) {
    NewtonAlm method = new NewtonAlm(sample, penalty, start);
    double before = objective(method.point(), penalty);
    double last = Double.POSITIVE_INFINITY;
    double now = before;
    for (int k = 0; k < MOST_STEPS && last - now > noise(method.point(), sample); k++) {
      method.step(0, false);
      last = now;
      now = objective(method.point(), penalty);
    }
    return before - now > SURE_GAIN * noise(method.point(), sample)
        ? Optional.of(new Pilot(method.point().x(), before))
        : Optional.empty();
  }

  /** What d variables gain by fitting the noise of n rows: about d·θ²/(2n·curvature). */
  private static double noise(Point point, NewtonAlm.Problem sample) {
    Duality loss = point.duality();
    return point.x().length
        * Vectors.ratio(loss.slope() * loss.slope(), 2 * sample.shape().terms() * loss.stiffness());
  }

  private static double objective(Point point, CoefficientPenalty penalty) {
    return point.value() + penalty.value(point.x());
  }

  /** Whether all rows, evaluated at {@link #x}, bear the gain out. Rows that it missed may not. */
  boolean holdsAt(Point whole, CoefficientPenalty penalty) {
    return objective(whole, penalty) < before;
  }
}
