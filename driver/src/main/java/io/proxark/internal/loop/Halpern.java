package io.proxark.internal.loop;

import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Square;
import io.proxark.internal.splitting.Vec;
import java.util.List;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Halpern's iteration on the reflected method, restarted as in cuPDLPx: z ← (k + 1)/(k + 2)·R(z) +
 * z₀/(k + 2). It suits polyhedral problems, on which Anderson's secants mislead.
 */
final class Halpern implements Accelerator {
  private static final double SUFFICIENT_FALL = 0.2;
  private static final double NECESSARY_FALL = 0.5;
  private static final double LONGEST_EPOCH_SHARE = 0.36;
  private static final int SHORTEST_EPOCH = 8;

  private final double gamma;
  private @Nullable Iterate anchor;
  private double anchorResidual;
  private double lastResidual;
  private int epochSteps;
  private int steps;

  /** γ is the method's {@link Method#relaxation}. */
  Halpern(double gamma) {
    this.gamma = gamma;
  }

  @Override
  public DoubleFunction<Iterate> observe(Iterate w, Iterate next, List<Square> residual) {
    return norm -> {
      if (anchor == null) {
        anchor = w;
        anchorResidual = norm;
        epochSteps = 0;
      }
      steps++;
      epochSteps++;
      boolean restarts =
          epochSteps >= SHORTEST_EPOCH
              && (norm <= SUFFICIENT_FALL * anchorResidual
                  || (norm <= NECESSARY_FALL * anchorResidual && norm > lastResidual)
                  || epochSteps >= LONGEST_EPOCH_SHARE * steps);
      lastResidual = norm;
      if (restarts) {
        reset();
        return w.toward(next, Math.min(1, 1 / gamma));
      }
      return w.toward(next, 2 / gamma).toward(anchor, 1.0 / (epochSteps + 1));
    };
  }

  @Override
  public boolean invitesRebalancing() {
    return anchor == null;
  }

  @Override
  public void reset() {
    anchor = null;
  }

  @Override
  public List<Vec> retained() {
    return anchor == null ? List.of() : anchor.vectors();
  }
}
