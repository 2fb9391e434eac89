package io.proxark.internal.survival;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.data.Examples;
import io.proxark.internal.data.KeyColumn;
import io.proxark.internal.data.Sides;
import io.proxark.internal.data.Summary;
import io.proxark.internal.linalg.Vectors;
import java.io.Serializable;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Cuts rows into blocks by stratum and falling time. Rows of equal time and stratum share a block.
 * There, an event is 1 or 0, and times that only rounding has parted are equal. A row that enters
 * late has a copy at its start, with the event {@link #ENTRY}, which takes it out of the earlier
 * risk sets.
 *
 * @param cuts the first place of each block but the first, ascending
 * @param resolution times that differ by no more are one
 * @param eventCode that of an event which happened
 * @param earliest the least time; a row that starts before it is at risk from the beginning
 */
public record Timeline(List<Place> cuts, double resolution, int eventCode, double earliest)
    implements Serializable {
  static final double ENTRY = -1;

  /** This many places from each block tell where to cut. */
  private static final int SAMPLE = 200;

  /** The resolution, as a share of the spread of the times: half a double's digits, as in coxph. */
  private static final double RESOLUTION = 0x1p-26;

  /** A stratum is known by the hash of its name. */
  public record Place(long stratum, double time) implements Comparable<Place>, Serializable {
    @Override
    public int compareTo(Place other) {
      return stratum != other.stratum
          ? Long.compare(stratum, other.stratum)
          : Double.compare(other.time, time);
    }
  }

  static KeyColumn strata(Examples block) {
    return requireNonNull(block.sides().stratum());
  }

  static Place place(Examples block, int row) {
    KeyColumn strata = strata(block);
    return new Place(strata.levels().hash(strata.codes()[row]), block.labels()[row]);
  }

  /** Every so many of a block's places, where all blocks have {@code rows} rows. */
  public static List<Place> sample(Examples block, long rows, int blocks, double earliest) {
    int stride = (int) Math.max(1, rows / ((long) SAMPLE * blocks));
    double[] starts = block.sides().get(Sides.Side.START);
    List<Place> places = new ArrayList<>();
    for (int row = 0; row < block.count(); row += stride) {
      places.add(place(block, row));
      if (starts != null && starts[row] >= earliest) {
        places.add(new Place(place(block, row).stratum, starts[row]));
      }
    }
    return places;
  }

  /** A cut lies a little above a time that occurs, so that it parts no times which are one. */
  public static Timeline of(List<Place> sample, int blocks, Summary data) {
    List<Place> sorted = sample.stream().sorted().toList();
    double resolution =
        RESOLUTION
            * data.bulk().tame(data.response().means()[2], data.response().deviation(2)).spread();
    return new Timeline(
        IntStream.range(1, blocks)
            .mapToObj(k -> sorted.get((int) ((long) k * sorted.size() / blocks)))
            .map(place -> new Place(place.stratum, place.time + resolution))
            .toList(),
        resolution,
        data.eventCode(),
        data.labels().least());
  }

  /** The rows, and after them the copies of those that enter late. */
  public Examples withEntries(Examples block, int number) {
    double[] starts = block.sides().get(Sides.Side.START);
    if (starts == null) {
      return block;
    }
    int count = block.count();
    int[] late = Vectors.where(count, row -> starts[row] >= earliest - resolution);
    int[] rows = IntStream.concat(IntStream.range(0, count), Arrays.stream(late)).toArray();
    double[] events = requireNonNull(block.sides().get(Sides.Side.EVENT));
    Examples both = block.select(rows);
    return both.withLabels(Vectors.concat(block.labels(), Vectors.select(starts, late)))
        .withSides(
            both.sides()
                .with(Sides.Side.EVENT, Vectors.concat(events, Vectors.filled(late.length, ENTRY)))
                .with(
                    Sides.Side.ROW,
                    Vectors.of(
                        rows.length, k -> Math.scalb((double) number, Integer.SIZE) + rows[k])));
  }

  /** A piece is copied when it is asked for, so that it can be sent and dropped before the next. */
  public List<@Nullable Examples> cut(Examples block) {
    int[][] rows = Vectors.group(block.count(), cuts.size() + 1, row -> blockOf(place(block, row)));
    return new AbstractList<>() {
      @Override
      public @Nullable Examples get(int k) {
        return rows[k].length == 0 ? null : block.select(rows[k]);
      }

      @Override
      public int size() {
        return rows.length;
      }
    };
  }

  private int blockOf(Place place) {
    int found = Collections.binarySearch(cuts, place);
    return found >= 0 ? found + 1 : -found - 1;
  }

  public Examples assemble(List<Examples> pieces) {
    Examples all = Examples.concat(pieces);
    if (pieces.isEmpty()) {
      return all;
    }
    int[] byTime = sorted(Arrays.stream(all.labels()).mapToLong(time -> ~ordinal(time)).toArray());
    int[] byStratum =
        sorted(Arrays.stream(byTime).mapToLong(row -> place(all, row).stratum()).toArray());
    Examples sorted = all.select(Arrays.stream(byStratum).map(k -> byTime[k]).toArray());
    double[] codes = requireNonNull(sorted.sides().get(Sides.Side.EVENT));
    return sorted
        .withLabels(tied(sorted.labels(), strata(sorted).codes()))
        .withSides(
            sorted
                .sides()
                .with(
                    Sides.Side.EVENT,
                    Vectors.map(codes, code -> code == eventCode ? 1 : Math.min(code, 0))));
  }

  /** Each run takes its least time. It is measured from that, or dense times would all join up. */
  private double[] tied(double[] falling, int[] strata) {
    double[] times = falling.clone();
    for (int row = times.length - 2; row >= 0; row--) {
      if (strata[row] == strata[row + 1] && times[row] - times[row + 1] <= resolution) {
        times[row] = times[row + 1];
      }
    }
    return times;
  }

  /** Ordered as the numbers are. */
  private static long ordinal(double value) {
    long bits = Double.doubleToLongBits(value);
    return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
  }

  /** The positions by ascending key, and in their own order among equals. */
  private static int[] sorted(long[] keys) {
    long[] ascending = keys.clone();
    Arrays.sort(ascending);
    // A search gives equal keys one rank, which leaves room for the position in a long.
    long[] ranked = new long[keys.length];
    Arrays.setAll(ranked, k -> (long) Arrays.binarySearch(ascending, keys[k]) << Integer.SIZE | k);
    Arrays.sort(ranked);
    return Arrays.stream(ranked).mapToInt(both -> (int) both).toArray();
  }
}
