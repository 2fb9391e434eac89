package io.proxark.internal.function;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import java.util.Arrays;

/**
 * The product of many small sets: x ≥ 0, and each run of it adds up to its total.
 *
 * @param ends of the runs, ascending
 * @param exact false if a run may also add up to less, as in a budget
 * @param cap on each entry of a budget
 */
public record Simplices(int[] ends, Values totals, boolean exact, double cap)
    implements Indicator, Faceted {
  /** A sum within this share of its total is taken to be spent. */
  private static final double ROUNDING = 1e-12;

  public static Simplices of(int[] sizes, Values totals, boolean exact) {
    require(
        sizes.length > 0 && Arrays.stream(sizes).allMatch(size -> size > 0),
        "there must be at least one size, and each must be 1 or more");
    require(
        totals.accepts(sizes.length),
        "there are {} sizes, but {} totals",
        sizes.length,
        totals.values().length);
    Arrays.stream(totals.values()).forEach(total -> Checks.nonNegative("a total", total));
    int[] ends = sizes.clone();
    Arrays.parallelPrefix(ends, Math::addExact);
    return new Simplices(ends, totals, exact, Double.POSITIVE_INFINITY);
  }

  public int start(int run) {
    return run == 0 ? 0 : ends[run - 1];
  }

  @Override
  public double[] project(double[] v) {
    return projectInPlace(v.clone());
  }

  public double[] projectInPlace(double[] x) {
    for (int run = 0; run < ends.length; run++) {

      if (totals.at(run) > cap) {
        Simplex.projectCapped(x, start(run), ends[run], totals.at(run), cap);
      } else {
        Simplex.project(x, start(run), ends[run], totals.at(run), exact);
      }
    }
    return x;
  }

  private static double positivePart(double[] x, int from, int to) {
    double sum = 0;
    for (int j = from; j < to; j++) {
      sum += Math.max(0, x[j]);
    }
    return sum;
  }

  @Override
  public void visitFace(double[] x, Face face) {
    for (int run = 0; run < ends.length; run++) {
      double sum = positivePart(x, start(run), ends[run]);
      if (sum > 0) {
        face.add(
            start(run),
            ends[run],
            totals.at(run) > cap ? cap : Double.POSITIVE_INFINITY,
            exact || sum >= (1 - ROUNDING) * totals.at(run));
      }
    }
  }

  @Override
  public boolean accepts(int length) {
    return length == start(ends.length);
  }
}
