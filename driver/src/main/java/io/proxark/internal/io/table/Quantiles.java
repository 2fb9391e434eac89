package io.proxark.internal.io.table;

import io.proxark.internal.data.Moments;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The distribution of a column: exact up to a million numbers, and then in bounded room. */
final class Quantiles implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int EXACT = 1_000_000;

  /** Beyond that, so many quantiles of equal shares stand for the numbers. */
  private static final int POINTS = 4096;

  /** Some of the numbers, ascending, each of which stands for so many. */
  private record Run(double[] values, double weight) implements Serializable {}

  private final List<Run> runs = new ArrayList<>();
  private double[] waiting = new double[0];
  private int count;
  private Moments moments = new Moments(0, new double[1], new double[1]);

  void add(double value) {
    if (count == EXACT) {
      settle();
    }
    waiting = count < waiting.length ? waiting : Arrays.copyOf(waiting, 2 * count + 16);
    waiting[count++] = value;
  }

  /** It must be called before the numbers are merged or read. */
  void settle() {
    if (count > 0) {
      double[] values = Arrays.copyOf(waiting, count);
      Arrays.sort(values);
      Moments own =
          Moments.of(new DenseMatrix(count, 1, values), (first, rows) -> Vectors.filled(rows, 1));
      take(List.of(new Run(values, 1)), own);
    }
    waiting = new double[0];
    count = 0;
  }

  void merge(Quantiles later) {
    take(later.runs, later.moments);
  }

  private void take(List<Run> more, Moments theirs) {
    moments = moments.merge(theirs);
    runs.addAll(more);
    if (moments.weight() > EXACT) {
      runs.replaceAll(Quantiles::thinned);
    }
    if (runs.stream().mapToLong(run -> run.values.length).sum() > EXACT) {
      double each = moments.weight() / POINTS;
      Run all = new Run(Vectors.of(POINTS, k -> atRank((k + 0.5) * each)), each);
      runs.clear();
      runs.add(all);
    }
  }

  private static Run thinned(Run run) {
    double stride = (double) run.values.length / POINTS;
    return stride <= 1
        ? run
        : new Run(
            Vectors.of(POINTS, k -> run.values[(int) ((k + 0.5) * stride)]), stride * run.weight);
  }

  /** How many numbers are at most this one. */
  private double upTo(double value) {
    double sum = 0;
    for (Run run : runs) {
      int low = 0;
      for (int high = run.values.length; low < high; ) {
        int middle = (low + high) >>> 1;
        if (run.values[middle] <= value) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      sum += low * run.weight;
    }
    return sum;
  }

  /**
   * The least number with more than so many at or below it, by bisection on the bits of a double.
   */
  private double atRank(double rank) {
    double sign = upTo(Math.nextDown(0.0)) > rank ? -1 : 1;
    long low = 0;
    for (long high = Double.doubleToLongBits(Double.MAX_VALUE); low < high; ) {
      long middle = (low + high) >>> 1;
      double size = Double.longBitsToDouble(middle);
      if (sign > 0 ? upTo(size) > rank : upTo(Math.nextDown(-size)) <= rank) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return sign * Double.longBitsToDouble(low);
  }

  /** Among the numbers from one limit to another, between neighbours as by R's type 7. */
  double quantile(double share, double from, double to) {
    double below = upTo(Math.nextDown(from));
    double last = Math.max(below, upTo(to) - 1);
    double rank = below + share * (last - below);
    double low = atRank(Math.floor(rank));
    return low + (rank % 1) * (atRank(Math.min(last, Math.floor(rank) + 1)) - low);
  }

  double deviation() {
    return Math.sqrt(moments.squares()[0] / (moments.weight() - 1));
  }
}
