package io.proxark.internal.engine.spark;

import io.proxark.internal.round.Round;
import io.proxark.internal.round.Shared;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.spark.HashPartitioner;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import scala.Tuple2;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;

/** The ways in which a job is submitted and its replies reach the driver. */
final class Jobs {
  private static final ClassTag<byte[]> BYTES = ClassTag$.MODULE$.apply(byte[].class);
  private static final List<String> LABELS =
      List.of("spark.job.description", "callSite.short", "callSite.long");

  private Jobs() {}

  /** A value in a Spark broadcast, which its owner must destroy. */
  record Sent<T>(Broadcast<org.apache.spark.SerializableWritable<Envelope<T>>> broadcast)
      implements Shared<T> {
    static <T> Sent<T> of(JavaSparkContext context, T value) {
      return new Sent<>(context.broadcast(Envelope.around(Parcel.of(() -> value))));
    }

    @Override
    public T value() {
      return Envelope.open(broadcast.value()).open();
    }
  }

  /** A small value that travels in the task itself. */
  record Inline<T>(T value) implements Shared<T> {}

  /** Gives the jobs of an action a name in the Spark UI. The user's job group stays as it is. */
  static <T> T named(SparkContext context, String name, Supplier<T> action) {
    String[] before = LABELS.stream().map(context::getLocalProperty).toArray(String[]::new);
    LABELS.forEach(label -> context.setLocalProperty(label, "Proxark: " + name));
    try {
      return action.get();
    } finally {
      for (int k = 0; k < before.length; k++) {
        context.setLocalProperty(LABELS.get(k), before[k]);
      }
    }
  }

  /** By hand, since Scala's converters differ between its versions. */
  static <T> Iterator<T> iterator(scala.collection.Iterator<T> items) {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return items.hasNext();
      }

      @Override
      public T next() {
        return items.next();
      }
    };
  }

  /** The cheapest job: one stage, and every partition answers the driver. */
  static <B> List<byte[]> direct(JavaRDD<Parcel<B>> blocks, RoundTask<B> task) {
    return List.of((byte[][]) blocks.context().runJob(blocks.rdd(), task, BYTES));
  }

  /**
   * Merges neighbouring partitions' replies on executors, in order and at most {@code fanIn} in a
   * task, until that many runs are left for the driver.
   */
  static <R> List<byte[]> throughTree(
      JavaRDD<byte[]> replies, int runs, int fanIn, Round.Merge<R> merge) {
    JavaRDD<byte[]> level = replies;
    while (level.getNumPartitions() > runs) {
      level = merged(level, Math.max(runs, (level.getNumPartitions() - 1) / fanIn + 1), merge);
    }
    return level.collect();
  }

  private static <R> JavaRDD<byte[]> merged(
      JavaRDD<byte[]> replies, int runs, Round.Merge<R> merge) {
    int partitions = replies.getNumPartitions();
    return replies
        .mapPartitionsWithIndex(
            (index, reply) -> List.of(new Tuple2<>(index, reply.next())).iterator(), false)
        .mapToPair(reply -> new Tuple2<>((int) ((long) reply._1() * runs / partitions), reply))
        .partitionBy(new HashPartitioner(runs))
        .mapPartitions(
            run -> {
              Map<Integer, byte[]> ordered = new TreeMap<>();
              run.forEachRemaining(reply -> ordered.put(reply._2()._1(), reply._2()._2()));
              return List.of(
                      Bytes.of(
                          Reply.merge(
                              () -> ordered.values().stream().map(Reply::<R>read).iterator(),
                              merge)))
                  .iterator();
            });
  }
}
