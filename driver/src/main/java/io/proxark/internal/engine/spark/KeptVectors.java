package io.proxark.internal.engine.spark;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;

/** One vector for each block, cached on the executors until this is closed. */
public final class KeptVectors implements AutoCloseable {
  private final Cached<double[]> cached;
  private final int[] firstBlocks;

  KeptVectors(Cached<double[]> cached, int[] firstBlocks) {
    this.cached = cached;
    this.firstBlocks = firstBlocks;
  }

  /** Partitioned and ordered like the blocks. */
  public JavaRDD<double[]> rdd() {
    int[] first = firstBlocks;
    return cached
        .parcels()
        .mapPartitionsWithIndex(
            (index, partition) -> {
              List<double[]> vectors = new ArrayList<>();
              partition.forEachRemaining(parcel -> vectors.add(parcel.open()));
              if (vectors.size() != first[index + 1] - first[index]) {
                throw new IllegalStateException(
                    "the solution is no longer cached: its result was closed, or its executors are"
                        + " gone");
              }
              return vectors.iterator();
            },
            false);
  }

  @Override
  public void close() {
    cached.evict();
  }
}
