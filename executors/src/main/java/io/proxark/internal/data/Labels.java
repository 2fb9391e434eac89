package io.proxark.internal.data;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * What the labels look like.
 *
 * @param counts rows of positive weight for each distinct label, kept up to just above {@link
 *     #MOST_CLASSES} of them
 */
public record Labels(
    double least, double greatest, Map<Double, Long> counts, Map<Double, String> spellings)
    implements Serializable {
  public static final int MOST_CLASSES = 1000;

  /** The slots of a cache of labels, which spares classes and counts a lookup for each row. */
  static final int RECENT = 256;

  /** Codes of text lie in [2¹⁰⁰⁰, 2¹⁰⁰¹), far above any label that can be squared. */
  private static final long TEXT_EXPONENT = Double.doubleToLongBits(0x1p1000);

  /**
   * A number that stands for a text label: 52 bits of its FNV-1a hash. Blocks need not agree first.
   */
  public static double code(String text) {
    long hash = 0xcbf29ce484222325L;
    for (int i = 0; i < text.length(); i++) {
      hash = (hash ^ text.charAt(i)) * 0x100000001b3L;
    }
    return Double.longBitsToDouble(TEXT_EXPONENT | ((hash ^ (hash >>> 52)) & ((1L << 52) - 1)));
  }

  public static boolean isText(double label) {
    return label >= 0x1p1000;
  }

  static int slotOf(double label) {
    return (int) ((Double.doubleToRawLongBits(label) * 0x9e3779b97f4a7c15L) >>> 56);
  }

  static Labels of(Examples examples) {
    double[] recent = Vectors.filled(RECENT, Double.NaN);
    long[][] recentTallies = new long[RECENT][];
    double least = Double.POSITIVE_INFINITY;
    double greatest = Double.NEGATIVE_INFINITY;
    Map<Double, long[]> tallies = new HashMap<>();
    for (int i = 0; i < examples.count(); i++) {
      if (examples.weight(i) > 0) {
        double label = examples.labels()[i];
        int slot = slotOf(label);
        if (label != recent[slot]) {
          least = Math.min(least, label);
          greatest = Math.max(greatest, label);
          if (tallies.size() > MOST_CLASSES) {
            continue;
          }
          recent[slot] = label;
          recentTallies[slot] = tallies.computeIfAbsent(label, key -> new long[1]);
        }
        recentTallies[slot][0]++;
      }
    }
    Map<Double, Long> counts = new HashMap<>();
    tallies.forEach((label, tally) -> counts.put(label, tally[0]));
    return new Labels(least, greatest, counts, examples.spellings());
  }

  Labels merge(Labels later) {
    Map<Double, Long> allCounts = new HashMap<>(counts);
    Map<Double, String> allSpellings = new HashMap<>(spellings);
    if (counts.size() <= MOST_CLASSES) {
      later.counts.forEach((label, count) -> allCounts.merge(label, count, Long::sum));
      later.spellings.forEach(allSpellings::putIfAbsent);
    }
    return new Labels(
        Math.min(least, later.least), Math.max(greatest, later.greatest), allCounts, allSpellings);
  }

  Labels withClasses(int count) {
    Map<Double, Long> all = new HashMap<>(counts);
    IntStream.range(0, count).forEach(label -> all.putIfAbsent((double) label, 0L));
    return new Labels(least, greatest, all, spellings);
  }

  /** The label as the user wrote it. */
  public String name(double label) {
    return spellings.getOrDefault(label, Checks.plain(label));
  }

  /** The distinct labels in order: by number if all are numbers, else by text. */
  public double[] classes() {
    Comparator<Double> order =
        isText(greatest) ? Comparator.comparing(this::name) : Comparator.naturalOrder();
    return counts.keySet().stream().sorted(order).mapToDouble(Double::doubleValue).toArray();
  }
}
