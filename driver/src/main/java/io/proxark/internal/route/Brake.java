package io.proxark.internal.route;

import io.proxark.internal.data.Examples;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Rounds;

/**
 * Rounds that end a step which the user no longer wants. One step can take hundreds of them, so a
 * limit that is looked at only between steps would not hold.
 */
final class Brake implements Rounds<Examples> {
  /** So many more rounds let an ordinary step finish. */
  private static final int GRACE = 4;

  private static final class Stopped extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private final Rounds<Examples> rows;
  private final Loop loop;
  private boolean stepping;
  private int late;

  Brake(Rounds<Examples> rows, Loop loop) {
    this.rows = rows;
    this.loop = loop;
  }

  /** False if the steps were cut off. They must then leave their last point as it was. */
  boolean allows(Runnable steps) {
    stepping = true;
    try {
      steps.run();
      return true;
    } catch (Stopped cut) {
      return false;
    } finally {
      stepping = false;
    }
  }

  @Override
  public <R> R run(Round<? super Examples, R> round) {
    if (stepping && loop.interruption() != null && ++late > GRACE) {
      throw new Stopped();
    }
    return rows.run(round);
  }
}
