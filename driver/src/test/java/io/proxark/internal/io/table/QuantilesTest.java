package io.proxark.internal.io.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class QuantilesTest {
  /** The numbers are sorted, so each block sees another part of their range. */
  @Test
  void millionsOfNumbersKeepTheirQuartiles() {
    int count = 3_000_000;
    Quantiles all = new Quantiles();
    for (int[] range : new int[][] {{0, 100}, {100, 1_700_000}, {1_700_000, count}}) {
      Quantiles block = new Quantiles();
      IntStream.range(range[0], range[1]).forEach(i -> block.add(i - 1e6));
      block.settle();
      all.merge(block);
    }

    for (double share : new double[] {0.25, 0.5, 0.75}) {
      assertThat(all.quantile(share, -1e6, 2e6))
          .isCloseTo(share * count - 1e6, within(count / 2000.0));
    }
  }
}
