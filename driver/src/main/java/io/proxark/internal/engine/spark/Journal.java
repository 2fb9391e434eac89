package io.proxark.internal.engine.spark;

import io.proxark.internal.round.Round;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.BlockResult;
import org.apache.spark.storage.RDDBlockId;
import org.jspecify.annotations.Nullable;
import scala.reflect.ClassTag$;

/**
 * What it takes to rebuild lost registers: a snapshot, replicated on the executors, and the rounds
 * that have written since. Both are bounded, and the snapshot's lineage is one step deep.
 */
final class Journal {
  private static final int MOST_ROUNDS = 100;
  private static final long MOST_BYTES = 64L << 20;

  /**
   * The journal as a task sees it.
   *
   * @param from the version of the snapshot
   * @param rdd the id of the RDD that holds it
   */
  record Replay(long from, int rdd, Jobs.Sent<byte[][]> rounds) implements Serializable {
    /**
     * Straight from the cache, wherever a copy is: as a dependency, it would make the lineage grow.
     * Null if none is left.
     */
    @Nullable List<Map<Long, double[]>> snapshot(int partition, int blocks) {
      scala.Option<BlockResult> found =
          SparkEnv.get()
              .blockManager()
              .get(new RDDBlockId(rdd, partition), ClassTag$.MODULE$.apply(Object.class));
      List<Map<Long, double[]>> registers = new ArrayList<>();
      if (found.isDefined()) {
        Jobs.iterator(found.get().data())
            .forEachRemaining(parcel -> registers.add(Replay.open(parcel)));
      }
      return registers.size() == blocks ? registers : null;
    }

    @SuppressWarnings("unchecked")
    private static Map<Long, double[]> open(Object parcel) {
      return Envelope.open(
              (org.apache.spark.SerializableWritable<Envelope<Map<Long, double[]>>>) parcel)
          .open();
    }

    <B> List<Round<? super B, Object>> since(long version) {
      return Arrays.stream(rounds.value())
          .skip(version - from)
          .map(Bytes::<Round<? super B, Object>>read)
          .toList();
    }
  }

  private final List<byte[]> rounds = new ArrayList<>();
  private long bytes;
  private long snapshotVersion;
  private @Nullable Cached<Map<Long, double[]>> snapshot;

  long version() {
    return snapshotVersion + rounds.size();
  }

  /** The caller must destroy its rounds. */
  Replay send(JavaSparkContext context) {
    return new Replay(
        snapshotVersion,
        snapshot == null ? -1 : snapshot.stored().id(),
        Jobs.Sent.of(context, rounds.toArray(byte[][]::new)));
  }

  void add(byte[] round) {
    rounds.add(round);
    bytes += round.length;
  }

  boolean isLong() {
    return rounds.size() >= MOST_ROUNDS || bytes >= MOST_BYTES;
  }

  /** Starts again from a snapshot of the present version, or from nothing. */
  void restart(@Nullable Cached<Map<Long, double[]>> present) {
    if (snapshot != null) {
      snapshot.evict();
    }
    snapshotVersion = present == null ? 0 : version();
    snapshot = present;
    rounds.clear();
    bytes = 0;
  }
}
