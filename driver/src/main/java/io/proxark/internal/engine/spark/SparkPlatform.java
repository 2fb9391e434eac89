package io.proxark.internal.engine.spark;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.engine.Meter;
import io.proxark.internal.engine.Platform;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Round;
import io.proxark.internal.round.Shared;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;

/** The executors of a Spark application, which is neither started nor stopped here. */
public record SparkPlatform(JavaSparkContext context, Meter meter) implements Platform {
  public SparkPlatform(SparkContext context) {
    this(JavaSparkContext.fromSparkContext(context), new Meter());
  }

  @Override
  public String name() {
    return "spark";
  }

  @Override
  public int cores() {
    return context.defaultParallelism();
  }

  @Override
  public <S, B> SparkEngine<B> load(List<S> seeds, int tasks, Round.Task<S, B> build) {
    int partitions = Math.min(tasks, seeds.size());
    int[] first =
        IntStream.rangeClosed(0, partitions)
            .map(p -> (int) ((long) p * seeds.size() / partitions))
            .toArray();
    // Seeds inside Spark's partition objects would be sent with every task of every round.
    List<Jobs.Sent<List<S>>> sent =
        IntStream.range(0, partitions)
            .mapToObj(
                p -> Jobs.Sent.of(context, List.copyOf(seeds.subList(first[p], first[p + 1]))))
            .toList();
    JavaRDD<Parcel<B>> blocks =
        context
            .parallelize(sent.stream().map(Bytes::of).toList(), partitions)
            .mapPartitionsWithIndex(
                (index, handle) -> {
                  Shared<List<S>> own = Bytes.read(Parcel.only(handle));
                  return List.of(SparkEngine.apply(build, Parcel.of(own::value), first[index]))
                      .iterator();
                },
                false);
    SparkEngine<B> engine = new SparkEngine<>(this, blocks, first);
    engine.own(sent);
    return engine;
  }

  /** An engine with one block for each partition, made from its elements. */
  public <T, B> SparkEngine<B> pack(JavaRDD<T> elements, Round.Task<Iterator<T>, B> build) {
    JavaRDD<Parcel<B>> blocks =
        elements.mapPartitionsWithIndex(
            (index, partition) ->
                List.of(Parcel.of(() -> List.of(build.run(partition, new Memory(index)))))
                    .iterator(),
            false);
    return new SparkEngine<>(
        this, blocks, IntStream.rangeClosed(0, blocks.getNumPartitions()).toArray());
  }

  /** An engine with one block for each element, in order. It takes one job to count them. */
  public <T, B> SparkEngine<B> adopt(
      JavaRDD<T> elements, org.apache.spark.api.java.function.Function<T, B> convert) {
    JavaRDD<Parcel<B>> blocks =
        elements
            .map(convert)
            .mapPartitions(
                partition ->
                    List.of(
                            Parcel.of(
                                () -> {
                                  List<B> all = new ArrayList<>();
                                  partition.forEachRemaining(all::add);
                                  return all;
                                }))
                        .iterator())
            .persist(StorageLevel.MEMORY_AND_DISK());
    try {
      long start = System.nanoTime();
      List<Parcel<Integer>> sizes =
          Jobs.named(
              context.sc(),
              "build blocks",
              () -> blocks.map(parcel -> Parcel.of(() -> List.of(parcel.open().size()))).collect());
      meter.countRound("build blocks", start, 0);
      int[] firstBlocks = new int[sizes.size() + 1];
      for (int p = 0; p < sizes.size(); p++) {
        firstBlocks[p + 1] = firstBlocks[p] + sizes.get(p).open().get(0);
      }
      require(
          firstBlocks[sizes.size()] > 0, "the RDD holds no block; a problem needs at least one");
      return new SparkEngine<>(this, blocks, firstBlocks);
    } catch (Exception e) {
      blocks.unpersist(false);
      throw e;
    }
  }
}
