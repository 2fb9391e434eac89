package io.proxark.internal.engine.spark;

import java.io.Serializable;

/**
 * Names the registers that a round must start from.
 *
 * @param epoch how often the engine was reset
 * @param version how many rounds have written registers since
 * @param oldestEngine all of the driver's engines with a lower number are closed
 */
record Stamp(long engine, int epoch, long version, long oldestEngine) implements Serializable {
  Stamp at(long other) {
    return new Stamp(engine, epoch, other, oldestEngine);
  }
}
