package io.proxark.internal.engine.spark;

import static org.assertj.core.api.Assertions.assertThat;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Round;
import io.proxark.testing.TestSpark;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.storage.BlockId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a round sends. */
class MessagesTest {
  private static final int LENGTH = 50_001;
  private static final AtomicInteger READS = new AtomicInteger();

  /** The shares of zeros and of rounded numbers, and the most bytes for each entry. */
  @ParameterizedTest
  @CsvSource({"0, 0, 8.1", "0, 1, 4.2", "0.5, 0.5, 2.2", "0.9, 0, 1.9", "1, 0, 0.2"})
  void aVectorArrivesToTheLastBit(double zeros, double rounded, double bytesEach) {
    Random random = new Random(1);
    double[] vector =
        Vectors.of(
            LENGTH,
            j -> {
              double kind = random.nextDouble();
              return kind < zeros
                  ? 0
                  : kind < zeros + rounded
                      ? Vectors.rounded(random.nextGaussian())
                      : random.nextGaussian();
            });
    double[] awkward = {
      -0.0, Double.NaN, Double.NEGATIVE_INFINITY, Double.MIN_VALUE, 1e300, Math.PI
    };
    System.arraycopy(awkward, 0, vector, LENGTH - awkward.length, awkward.length);

    byte[] bytes = Bytes.of(List.of(vector, vector));
    List<double[]> read = Bytes.read(bytes);
    assertThat(Arrays.equals(read.get(0), vector)).isTrue();
    assertThat(read.get(1)).isSameAs(read.get(0));
    assertThat((double) bytes.length / LENGTH).isLessThan(bytesEach);
  }

  private static final class Counted implements Function<Integer, Integer> {
    private static final long serialVersionUID = 1L;

    @Override
    public Integer call(Integer value) {
      return 2 * value;
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      READS.incrementAndGet();
    }
  }

  private static Supplier<Integer> oneByOne(Iterator<Integer> values) {
    return () -> values.hasNext() ? values.next() : null;
  }

  @Test
  void theUsersLineageIsReadOnlyToComputeAPartition() {
    SparkPlatform platform = TestSpark.platform();
    try (SparkEngine<Integer> engine =
        platform.pack(
            platform.context().parallelize(List.of(1, 2, 3), 2).map(new Counted()),
            new int[] {0, 1},
            2,
            (values, memory) -> oneByOne(values))) {
      Round<Integer, Integer> sum = Round.of("sum", (block, memory) -> block, Integer::sum);
      assertThat(engine.run(sum)).isEqualTo(12);
      int reads = READS.get();
      assertThat(engine.run(sum)).isEqualTo(12);
      assertThat(READS).hasValue(reads);

      FaultsTest.stored(BlockId::isRDD)
          .forEach(block -> SparkEnv.get().blockManager().removeBlock(block, true));
      assertThat(engine.run(sum)).isEqualTo(12);
      assertThat(READS).hasValue(reads + 2);
    }
  }
}
