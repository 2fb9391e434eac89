package io.proxark.internal.engine.spark;

import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Shared;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;

/**
 * Values that are cached on the executors for as long as anything refers to them, and are made
 * again if they are lost.
 */
public final class Detached<T> {
  private final Cached<T> cached;
  private final JavaRDD<Parcel<T>> parcels;
  private final Manifest<T> manifest;

  Detached(JavaRDD<Parcel<T>> parcels, int[] firstBlocks) {
    this.cached = Cached.of(parcels, "Proxark levels", StorageLevel.MEMORY_AND_DISK());
    this.parcels = cached.parcels();
    this.manifest = new Manifest<>(firstBlocks);
  }

  /** One value for each seed, made on an executor. */
  public static <S, T> Detached<T> of(
      JavaSparkContext context, List<S> seeds, Round.Task<S, T> build) {
    return new Detached<>(
        context
            .parallelize(seeds.stream().map(Bytes::of).toList(), seeds.size())
            .map(seed -> Parcel.of(() -> build.run(Bytes.<S>read(seed), new Memory(0)))),
        Manifest.spread(seeds.size(), seeds.size()));
  }

  /**
   * The same values, which are made again from broadcasts, and so no longer depend on their source.
   * They pass the driver one at a time, which keeps them in Spark's store and so can spill them.
   */
  public Detached<T> backedUp() {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(parcels.context());
    List<Shared<T>> copies = new ArrayList<>();
    Iterator<byte[]> values = parcels.map(Bytes::of).toLocalIterator();
    values.forEachRemaining(
        bytes -> copies.add(Jobs.Sent.of(context, Bytes.<Parcel<T>>read(bytes).open())));
    // The lineage holds the broadcasts themselves, or Spark would clean them up.
    List<Shared<T>> all = List.copyOf(copies);
    return new Detached<>(
        context
            .parallelize(IntStream.range(0, all.size()).boxed().toList(), all.size())
            .map(k -> Parcel.of(() -> all.get(k).value())),
        Manifest.spread(all.size(), all.size()));
  }

  public void evict() {
    cached.evict();
  }

  public JavaRDD<T> rdd() {
    return parcels.map(Parcel::open);
  }

  /** Runs a round that needs no registers, in one job. */
  public <R> R run(Round<T, R> round) {
    Manifest<T> own = manifest;
    List<byte[]> replies =
        Jobs.named(
            parcels.context(),
            round.name(),
            () ->
                parcels
                    .mapPartitionsWithIndex(
                        (index, values) -> own.read(index, values).map(round.task()), false)
                    .map(Bytes::of)
                    .collect());
    return replies.stream()
        .map(reply -> Bytes.<Parcel<R>>read(reply).open())
        .reduce(round.merge()::apply)
        .orElseThrow();
  }
}
