package io.proxark.internal.engine.spark;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * What it takes to rebuild lost registers: a snapshot, replicated on the executors, and the rounds
 * that have written since. Both are bounded, and the snapshot's lineage is one step deep.
 */
final class Journal {
  private static final int MOST_ROUNDS = 100;
  private static final long MOST_BYTES = 64L << 20;

  private final List<byte[]> rounds = new ArrayList<>();
  private long bytes;
  private long snapshotVersion;
  private @Nullable JavaRDD<Parcel<Map<Long, double[]>>> snapshot;

  long version() {
    return snapshotVersion + rounds.size();
  }

  long snapshotVersion() {
    return snapshotVersion;
  }

  @Nullable JavaRDD<Parcel<Map<Long, double[]>>> snapshot() {
    return snapshot;
  }

  byte[][] rounds() {
    return rounds.toArray(byte[][]::new);
  }

  void add(byte[] round) {
    rounds.add(round);
    bytes += round.length;
  }

  boolean isLong() {
    return rounds.size() >= MOST_ROUNDS || bytes >= MOST_BYTES;
  }

  /** Starts again from a snapshot of the present version, or from nothing. */
  void restart(@Nullable JavaRDD<Parcel<Map<Long, double[]>>> present) {
    if (snapshot != null && !snapshot.context().isStopped()) {
      snapshot.unpersist(false);
    }
    snapshotVersion = present == null ? 0 : version();
    snapshot = present;
    rounds.clear();
    bytes = 0;
  }
}
