package io.proxark.internal.interior;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Program;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A scale for each node of one block, in which its entries are about 1, and its variables, slacks
 * and multipliers are all about {@code root}. Its square is what the block is worth to the
 * objective.
 *
 * @param stretch by how much more a wild cost or limit could make a part of the solution
 */
record Units(double[] scales, double root, double stretch) {
  /**
   * The typical size of a variable and of a cost, where the block's own data cannot tell them.
   *
   * @param limits the size of the limit on each sum that the block adds to; empty if not known
   */
  record Hint(double size, double price, double[] limits) {
    static final Hint NONE = new Hint(0, 0);

    Hint(double size, double price) {
      this(size, price, Program.NOTHING);
    }
  }

  /** Bounds of this multiple of the shared limits are taken to stand for none. */
  private static final double LOOSE = 1e3;

  /** People write no smaller number for that purpose. */
  private static final double LEAST_VAST = 1e4;

  /** Passes of Curtis and Reid's scaling, which undoes any choice of units. */
  private static final int GEOMETRIC_PASSES = 5;

  /** Each pass of Ruiz's halves an exponent, so these bring down a limit of 1e300. */
  private static final int MOST_PASSES = 12;

  /** A cost or a limit above this multiple of the typical one gets a unit of its own. */
  private static final double WILD = 100;

  /** A number below this, and below this share of the largest of its kind, may be rounding. */
  private static final double NOISE = 1e-8;

  static Units of(Sparsity layout, double[] given, double[] right, Hint hint) {
    int n = layout.variables();
    double[] entries = firm(given, 0, layout.curved(), layout.own());
    int[] heads = heads(layout);
    int[] counts = new int[heads.length];
    for (int k = layout.curved(); k < layout.own(); k++) {
      counts[heads[layout.rowOf()[k]]] += entries[k] != 0 ? 1 : 0;
    }
    double[] d = geometric(layout, entries, heads, counts);
    double[] sizes = Vectors.times(d, firm(right, 0, n, d.length));
    // A bound is often loose, so it tells the size only where no other row does.
    double size =
        firstPositive(
            hint.size,
            median(n, d.length, i -> counts[heads[i]] > 1 ? sizes[i] : 0),
            fromBounds(
                median(n, d.length, i -> counts[heads[i]] == 1 ? sizes[i] : 0),
                layout,
                given,
                d,
                hint.limits));
    double price = firstPositive(hint.price, median(0, n, j -> sizes[j]));
    double curvature =
        median(
            0, layout.curved(), k -> entries[k] * d[layout.rowOf()[k]] * d[layout.columnOf()[k]]);
    size = firstPositive(size, curvature > 0 ? price / curvature : 0, 1);
    price = firstPositive(price, curvature * size, 1);
    for (int k = layout.curved(); k < layout.own(); k++) {
      int i = layout.rowOf()[k];
      if (i < layout.firstCone() && counts[i] == 1 && entries[k] != 0 && sizes[i] != 0) {
        // An equation that fixes a variable tells its size exactly.
        d[i] = size / Math.abs(right[i]);
        d[layout.columnOf()[k]] = 1 / (d[i] * Math.abs(entries[k]));
      }
    }
    double balance = Math.sqrt(size / price);
    for (int i = 0; i < d.length; i++) {
      d[i] *= i < n ? balance : 1 / balance;
    }
    double root = Math.sqrt(size) * Math.sqrt(price);
    double largest = 0;
    for (int i = 0, first = layout.firstCone(); i < d.length; i++) {
      boolean loose = i >= first && i < first + layout.cones().orthant() && right[i] > 0;
      largest = Math.max(largest, loose ? 0 : Math.abs(right[i]) * d[i]);
    }
    Units units = new Units(d, root, Math.max(1, largest / (WILD * root)));
    units.tame(layout, given, right, heads);
    return units;
  }

  private static double fromBounds(
      double bound, Sparsity layout, double[] entries, double[] d, double[] limits) {
    if (bound < LEAST_VAST || limits.length == 0) {
      return bound;
    }
    double shared =
        median(
            layout.own(),
            entries.length,
            k ->
                entries[k] == 0
                    ? 0
                    : limits[layout.rowOf()[k] - layout.border()]
                        / (entries[k] * d[layout.columnOf()[k]]));
    return shared > 0 && bound > LOOSE * shared ? shared : bound;
  }

  /** With 0 for what may be rounding, in each of the runs between these ends. */
  private static double[] firm(double[] values, int... ends) {
    double[] firm = values.clone();
    for (int k = 0; k + 1 < ends.length; k++) {
      double least =
          NOISE * Math.min(1, Vectors.maxAbs(Arrays.copyOfRange(values, ends[k], ends[k + 1])));
      for (int i = ends[k]; i < ends[k + 1]; i++) {
        firm[i] = Math.abs(values[i]) < least ? 0 : values[i];
      }
    }
    return firm;
  }

  /** The rows of a second-order cone share the scale of its first. */
  private static int[] heads(Sparsity layout) {
    int[] heads = IntStream.range(0, layout.local()).toArray();
    int[] starts = layout.cones().starts();
    for (int k = 0, first = layout.firstCone(); k + 1 < starts.length; k++) {
      Arrays.fill(heads, first + starts[k], first + starts[k + 1], first + starts[k]);
    }
    return heads;
  }

  /** Rows and columns in turn get a geometric mean of 1. A bound just follows its variable. */
  private static double[] geometric(Sparsity layout, double[] entries, int[] heads, int[] counts) {
    double[] logs = Vectors.map(entries, entry -> entry == 0 ? 0 : Math.log(Math.abs(entry)));
    double[] shifts = new double[heads.length];
    for (int pass = 0; pass <= 2 * GEOMETRIC_PASSES; pass++) {
      double[] sums = new double[heads.length];
      int[] terms = new int[heads.length];
      for (int k = layout.curved(); k < layout.own(); k++) {
        int i = heads[layout.rowOf()[k]];
        int j = layout.columnOf()[k];
        if (entries[k] != 0 && (pass % 2 == 0 || counts[i] > 1)) {
          int node = pass % 2 == 0 ? i : j;
          sums[node] += logs[k] + shifts[i] + shifts[j];
          terms[node]++;
        }
      }
      for (int i = 0; i < shifts.length; i++) {
        shifts[i] -= terms[i] > 0 ? sums[i] / terms[i] : 0;
      }
    }
    return Vectors.of(heads.length, i -> Math.exp(shifts[heads[i]]));
  }

  /** Ruiz's passes, in which a wild cost or limit counts as one more entry. */
  private void tame(Sparsity layout, double[] entries, double[] right, int[] heads) {
    boolean settled = false;
    for (int pass = 0; pass < MOST_PASSES && !settled; pass++) {
      double[] largest = new double[scales.length];
      for (int i = 0; i < scales.length; i++) {
        largest[heads[i]] =
            Math.max(largest[heads[i]], Math.abs(right[i]) * scales[i] / (WILD * root));
      }
      boolean[] used = new boolean[scales.length];
      for (int k = 0; k < layout.own(); k++) {
        int i = heads[layout.rowOf()[k]];
        int j = layout.columnOf()[k];
        double entry = Math.abs(entries[k]) * scales[i] * scales[j];
        largest[i] = entry > largest[i] ? entry : largest[i];
        largest[j] = entry > largest[j] ? entry : largest[j];
        used[i] |= entry > 0;
        used[j] |= entry > 0;
      }
      settled = true;
      for (int i = 0; i < scales.length; i++) {
        double norm = used[heads[i]] ? largest[heads[i]] : Math.max(1, largest[heads[i]]);
        scales[i] /= Math.sqrt(norm);
        settled &= norm < 4 && norm > 0.25;
      }
    }
  }

  /** Of the sizes that are not 0; 0 for none. */
  private static double median(int from, int to, IntToDoubleFunction value) {
    double[] sizes = new double[to - from];
    int count = 0;
    for (int i = from; i < to; i++) {
      sizes[count] = Math.abs(value.applyAsDouble(i));
      count += sizes[count] > 0 ? 1 : 0;
    }
    Arrays.sort(sizes, 0, count);
    return count == 0 ? 0 : sizes[(count - 1) / 2];
  }

  private static double firstPositive(double... choices) {
    return Arrays.stream(choices).filter(choice -> choice > 0).findFirst().orElse(0);
  }
}
