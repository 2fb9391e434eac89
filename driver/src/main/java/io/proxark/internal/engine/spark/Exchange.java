package io.proxark.internal.engine.spark;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.engine.Engine;
import io.proxark.internal.round.Round;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * The shuffle behind {@link Engine#exchange}. A new block gets its pieces in the order of their
 * senders.
 */
final class Exchange {
  private Exchange() {}

  static <B, P, C> Engine<C> of(
      SparkPlatform platform,
      JavaRDD<Parcel<B>> blocks,
      int[] first,
      int count,
      Round.Task<? super B, List<@Nullable P>> cut,
      Round.Task<List<P>, C> assemble) {
    JavaRDD<Tuple2<Integer, byte[]>> pieces =
        blocks
            .mapPartitionsWithIndex(
                (index, own) -> {
                  List<List<@Nullable P>> cuts =
                      SparkEngine.apply(cut, Parcel.only(own), first[index]).open();
                  return IntStream.range(0, cuts.size() * count)
                      .filter(k -> cuts.get(k / count).get(k % count) != null)
                      .mapToObj(
                          k ->
                              new Tuple2<>(
                                  k % count,
                                  new Tuple2<>(
                                      first[index] + k / count,
                                      Bytes.of(
                                          requireNonNull(cuts.get(k / count).get(k % count))))))
                      .iterator();
                },
                false)
            .mapToPair(piece -> piece)
            .partitionBy(new HashPartitioner(count))
            .values();
    return platform.pack(
        pieces,
        (received, memory) -> {
          Map<Integer, P> bySender = new TreeMap<>();
          received.forEachRemaining(piece -> bySender.put(piece._1(), Bytes.read(piece._2())));
          return assemble.run(new ArrayList<>(bySender.values()), memory);
        });
  }
}
