package io.proxark.internal.loop;

import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Square;
import io.proxark.internal.splitting.Vec;
import java.util.List;
import java.util.function.DoubleFunction;

/** Chooses the point to which the method is applied next. */
interface Accelerator {
  /**
   * Sees w and T(w) before their round is sent, and queues its inner products.
   *
   * @param residual the terms of ‖T(w) − w‖²_H
   * @return the next point, given that norm; it is asked for after the round
   */
  DoubleFunction<Iterate> observe(Iterate w, Iterate next, List<Square> residual);

  /** Whether now, just after a point was chosen, is a good time to change the penalty. */
  boolean invitesRebalancing();

  /** Forgets the past, since the method has changed. */
  void reset();

  List<Vec> retained();
}
