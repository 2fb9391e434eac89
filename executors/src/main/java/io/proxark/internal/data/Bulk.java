package io.proxark.internal.data;

import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.TreeMap;

/**
 * Where most of some numbers lie. It samples the distinct ones that hash lowest, so it depends on
 * neither their order nor their blocks.
 */
public record Bulk(TreeMap<Long, Double> sample) implements Serializable {
  /** Enough to place the quartiles within a tenth of the data. */
  private static final int SIZE = 101;

  /** Three interquartile ranges hold the mean and the deviation of all but wild data. */
  private static final double RANGES = 3;

  public record Place(double centre, double spread) {}

  static Bulk of(Examples examples) {
    Bulk bulk = new Bulk(new TreeMap<>());
    long highest = Long.MAX_VALUE;
    double[] recent = Vectors.filled(Labels.RECENT, Double.NaN);
    for (int i = 0; i < examples.count(); i++) {
      double value = examples.labels()[i] - examples.offset(i);
      int slot = Labels.slotOf(value);
      if (value != recent[slot] && examples.weight(i) > 0) {
        recent[slot] = value;
        long hash = hash(value);
        if (hash < highest) {
          bulk.add(hash, value);
          highest = bulk.sample.size() < SIZE ? highest : bulk.sample.lastKey();
        }
      }
    }
    return bulk;
  }

  /** SplitMix64, without the object that a generator would take for each row. */
  private static long hash(double value) {
    long bits = Double.doubleToLongBits(value) + 0x9e3779b97f4a7c15L;
    bits = (bits ^ (bits >>> 30)) * 0xbf58476d1ce4e5b9L;
    bits = (bits ^ (bits >>> 27)) * 0x94d049bb133111ebL;
    return bits ^ (bits >>> 31);
  }

  private void add(long hash, double value) {
    sample.put(hash, value);
    if (sample.size() > SIZE) {
      sample.pollLastEntry();
    }
  }

  Bulk merge(Bulk later) {
    later.sample.forEach(this::add);
    return this;
  }

  /** The mean and the deviation, unless a few wild numbers have carried them off. */
  public Place tame(double mean, double deviation) {
    double[] sorted = sample.values().stream().mapToDouble(value -> value).sorted().toArray();
    int last = sorted.length - 1;
    double median = sorted[last / 2];
    // Twice the median distance from the median, which one wild number in three does not move.
    double[] distances = Arrays.stream(sorted).map(v -> Math.abs(v - median)).sorted().toArray();
    double reach = RANGES * 2 * distances[(last + 1) / 2];
    return new Place(
        Vectors.clamp(mean, median - reach, median + reach), Math.min(deviation, reach));
  }
}
