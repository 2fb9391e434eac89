package io.proxark.internal.engine.spark;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;

/** One value for each block, cached on the executors until this is closed. */
public final class Kept<T> implements AutoCloseable {
  private final Cached<T> cached;
  private final int[] firstBlocks;

  Kept(Cached<T> cached, int[] firstBlocks) {
    this.cached = cached;
    this.firstBlocks = firstBlocks;
  }

  /** Partitioned and ordered like the blocks. */
  public JavaRDD<T> rdd() {
    int[] first = firstBlocks;
    return cached
        .parcels()
        .mapPartitionsWithIndex(
            (index, partition) -> {
              List<T> values = new ArrayList<>();
              partition.forEachRemaining(parcel -> values.add(parcel.open()));
              if (values.size() != first[index + 1] - first[index]) {
                throw new IllegalStateException(
                    "the solution is no longer cached: its result was closed, or its executors are"
                        + " gone");
              }
              return values.iterator();
            },
            false);
  }

  /**
   * The same values, which outlive this and the blocks. Nothing could compute them again, so a
   * cluster keeps two copies.
   */
  public JavaRDD<T> durable() {
    JavaRDD<byte[]> values = rdd().map(Bytes::of);
    values.persist(
        values.context().isLocal()
            ? StorageLevel.MEMORY_AND_DISK()
            : StorageLevel.MEMORY_AND_DISK_2());
    values.rdd().localCheckpoint().count();
    return values.map(Bytes::<T>read);
  }

  @Override
  public void close() {
    cached.evict();
  }
}
