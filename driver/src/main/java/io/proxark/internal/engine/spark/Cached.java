package io.proxark.internal.engine.spark;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import org.apache.spark.SerializableWritable;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.RDDBlockId;
import org.apache.spark.storage.StorageLevel;

/**
 * Parcels in Spark's cache, which may spill them to a disk. Java's serializer keeps hold of the
 * last hundred objects that it has written or read, which would be a whole partition. So an
 * envelope is emptied once it has passed to the disk or from it.
 *
 * @param stored what the cache knows
 */
record Cached<T>(JavaRDD<SerializableWritable<Envelope<T>>> stored, JavaRDD<Parcel<T>> parcels) {
  static <T> Cached<T> of(JavaRDD<Parcel<T>> parcels, String name, StorageLevel level) {
    JavaRDD<SerializableWritable<Envelope<T>>> stored =
        parcels.mapPartitions(Cached::sealed).persist(level).setName(name);
    int id = stored.id();
    return new Cached<>(
        stored,
        stored.mapPartitionsWithIndex(
            (index, own) -> opened(own, new RDDBlockId(id, index)), false));
  }

  /** A partition that is still being made is written only because it does not fit in memory. */
  private static <T> Iterator<SerializableWritable<Envelope<T>>> sealed(
      Iterator<Parcel<T>> parcels) {
    Deque<Envelope<T>> made = new ArrayDeque<>();
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        while (!made.isEmpty() && made.getFirst().isWritten()) {
          made.removeFirst().empty();
        }
        return parcels.hasNext();
      }

      @Override
      public SerializableWritable<Envelope<T>> next() {
        SerializableWritable<Envelope<T>> wrapped = Envelope.around(parcels.next());
        made.add(wrapped.value());
        return wrapped;
      }
    };
  }

  private static <T> Iterator<Parcel<T>> opened(
      Iterator<SerializableWritable<Envelope<T>>> envelopes, RDDBlockId partition) {
    boolean passing = !SparkEnv.get().blockManager().memoryStore().contains(partition);
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return envelopes.hasNext();
      }

      @Override
      public Parcel<T> next() {
        SerializableWritable<Envelope<T>> wrapped = envelopes.next();
        Parcel<T> parcel = Envelope.open(wrapped);
        if (passing) {
          wrapped.value().empty();
        }
        return parcel;
      }
    };
  }

  void evict() {
    if (!stored.context().isStopped()) {
      stored.unpersist(false);
    }
  }
}
