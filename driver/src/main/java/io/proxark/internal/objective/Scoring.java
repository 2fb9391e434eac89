package io.proxark.internal.objective;

import io.proxark.internal.keys.Information;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.SymmetricEigen;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.model.Keying;
import io.proxark.internal.model.TermGroup;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A step of Fisher's scoring for the variances: the minimum of the criterion's quadratic model over
 * the positive semidefinite matrices. It is exact for one balanced key, however far off it starts,
 * and it finds a variance of 0 or a correlation of ±1 in finitely many steps.
 *
 * <p>A vector here has the entries of each group's matrix, as {@link Information} lays them out.
 */
final class Scoring {
  /** A step raises a level's variance, with that of its noise, by at most this factor. */
  private static final double GROWTH = 10;

  /** Nor does it lower that by more than this share. */
  private static final double SHRINKAGE = 0.9;

  /**
   * Where nearly each row has a level, the dispersion would take all curvature. It may take this
   * share.
   */
  private static final double MOST_PROFILED = 0.95;

  private static final int MOST_STEPS = 5000;
  private static final double ACCURACY = 1e-10;

  /** A variance is measured against itself plus this share of a level's noise. */
  private static final double NEGLIGIBLE = 1e-2;

  private final Variances at;
  private final List<TermGroup> groups;

  /** By entry: its group, and its two axes there. */
  private final List<int[]> entries = new ArrayList<>();

  private final double[] slopes;
  private final DenseMatrix curvatures;

  /**
   * By group and axis: the fourth root of its curvature, and 1 over a typical level's variance with
   * its noise.
   */
  private final double[][] scales;

  private final double[][] precisions;

  /** For each key, the pairs of its terms that are estimated. */
  static List<int[][]> pairs(Keying keying) {
    List<int[][]> pairs = new ArrayList<>();
    for (int key = 0; key < keying.keys().size(); key++) {
      int first = keying.layout().firstTerm(key);
      List<int[]> own = new ArrayList<>();
      for (TermGroup group : keying.groups()) {
        for (int l = 0; group.key() == key && l < group.terms().length; l++) {
          for (int k = 0; k <= l; k++) {
            own.add(new int[] {group.terms()[k] - first, group.terms()[l] - first});
          }
        }
      }
      pairs.add(own.toArray(int[][]::new));
    }
    return pairs;
  }

  /**
   * {@code rows} are the degrees of freedom from which the dispersion is estimated; infinite if it
   * is known.
   */
  Scoring(Variances at, List<Information> keys, double dispersion, double rows) {
    this.at = at;
    groups = at.keying().groups();
    scales =
        groups.stream().map(group -> new double[group.terms().length]).toArray(double[][]::new);
    precisions = Arrays.stream(scales).map(double[]::clone).toArray(double[][]::new);
    int[] used = new int[keys.size()];
    for (int g = 0; g < groups.size(); g++) {
      for (int l = 0; l < scales[g].length; l++) {
        for (int k = 0; k <= l; k++) {
          entries.add(new int[] {g, k, l, used[groups.get(g).key()]++});
        }
        Information key = keys.get(groups.get(g).key());
        int pair = used[groups.get(g).key()] - 1;
        scales[g][l] = Math.pow(Math.max(0, key.curvature(pair, pair)), 0.25);
        precisions[g][l] =
            key.freedom(pair) > 0 ? key.curvature(pair, pair) / key.freedom(pair) : 0;
      }
    }
    int count = entries.size();
    IntFunction<Information> keyOf = e -> keys.get(groups.get(entries.get(e)[0]).key());
    double[] units = units(scales);
    slopes =
        Vectors.of(
            count,
            e -> Vectors.ratio(keyOf.apply(e).slope(entries.get(e)[3], dispersion), units[e]));
    DenseMatrix own =
        DenseMatrix.of(
            count,
            count,
            (e, f) ->
                units[e] * units[f] == 0
                        || groups.get(entries.get(e)[0]).key()
                            != groups.get(entries.get(f)[0]).key()
                    ? e == f ? 1 : 0
                    : keyOf.apply(e).curvature(entries.get(e)[3], entries.get(f)[3])
                        / (units[e] * units[f]));
    // The dispersion follows the variances, which takes f fᵀ/rows off the curvature. Between two
    // keys
    // that is left out, as is what they share, which has the other sign.
    double[] f =
        Vectors.of(count, e -> Vectors.ratio(keyOf.apply(e).freedom(entries.get(e)[3]), units[e]));
    double[] solved = Cholesky.ofSemidefinite(own).solve(f);
    int[] key = entries.stream().mapToInt(entry -> groups.get(entry[0]).key()).toArray();
    double[] taken = new double[keys.size()];
    IntStream.range(0, count).forEach(e -> taken[key[e]] += f[e] * solved[e] / MOST_PROFILED);
    curvatures =
        DenseMatrix.of(
            count,
            count,
            (e, g) ->
                own.get(e, g)
                    - (key[e] == key[g] ? f[e] * f[g] / Math.max(rows, taken[key[e]]) : 0));
  }

  /** By entry, the product of a figure of its two axes. */
  private double[] units(double[][] byAxis) {
    return entries.stream()
        .mapToDouble(entry -> byAxis[entry[0]][entry[1]] * byAxis[entry[0]][entry[2]])
        .toArray();
  }

  /** Each group's matrix, one after another. */
  double[] packed(IntFunction<DenseMatrix> matrices) {
    List<DenseMatrix> all = IntStream.range(0, groups.size()).mapToObj(matrices).toList();
    return entries.stream()
        .mapToDouble(entry -> unit(entry) * all.get(entry[0]).get(entry[1], entry[2]))
        .toArray();
  }

  private static double unit(int[] entry) {
    return Information.unit(new int[] {entry[1], entry[2]});
  }

  List<DenseMatrix> unpacked(double[] vector) {
    List<DenseMatrix> all =
        Arrays.stream(scales).map(own -> DenseMatrix.zeros(own.length, own.length)).toList();
    for (int e = 0; e < entries.size(); e++) {
      int[] entry = entries.get(e);
      double half = vector[e] / unit(entry) / (entry[1] == entry[2] ? 2 : 1);
      all.get(entry[0]).add(entry[1], entry[2], half);
      all.get(entry[0]).add(entry[2], entry[1], half);
    }
    return all;
  }

  private double[] projected(double[] vector) {
    List<DenseMatrix> all = unpacked(vector);
    return packed(
        g ->
            scales[g].length == 1
                ? DenseMatrix.square(new double[] {Math.max(0, all.get(g).get(0, 0))})
                : SymmetricEigen.of(all.get(g)).map(value -> Math.max(0, value)));
  }

  /** The next whitened covariances, each at least its floor times I. */
  double[] target(double[] floors) {
    double[] units = units(scales);
    double[] start =
        Vectors.of(
            units.length,
            e -> {
              int[] entry = entries.get(e);
              return entry[1] == entry[2]
                  ? units[e] * Math.max(0, at.along(entry[0])[entry[1]] - floors[entry[0]])
                  : 0;
            });
    double[] end = minimize(start);
    double[] typical = units(precisions);
    double excess =
        IntStream.range(0, units.length)
            .mapToDouble(e -> Vectors.ratio(end[e] - start[e], units[e]) * Math.sqrt(typical[e]))
            .map(change -> Math.max(change / GROWTH, -change / SHRINKAGE))
            .max()
            .orElse(0);
    double share = 1 / Math.max(1, excess);
    List<DenseMatrix> above =
        unpacked(
            Vectors.of(
                units.length,
                e -> Vectors.ratio(start[e] + share * (end[e] - start[e]), units[e])));
    return packed(g -> Variances.around(at.axes().get(g), above.get(g).shifted(floors[g])));
  }

  /**
   * By accelerated projected gradients, with restarts. The scales have made the curvature about I.
   */
  private double[] minimize(double[] start) {
    double steepest =
        IntStream.range(0, start.length)
            .mapToDouble(e -> Vectors.sumAbs(curvatures.row(e)))
            .max()
            .orElse(1);
    double[] y = start;
    double[] ahead = start;
    for (int step = 0, run = 0; step < MOST_STEPS; step++, run++) {
      double[] next =
          projected(
              Vectors.plus(
                  ahead,
                  -1 / steepest,
                  Vectors.plus(slopes, curvatures.apply(Vectors.minus(ahead, start)))));
      double[] move = Vectors.minus(next, y);
      run = Vectors.dot(Vectors.minus(ahead, next), move) > 0 ? 0 : run;
      ahead = Vectors.plus(next, run / (run + 3.0), move);
      y = next;
      if (Vectors.maxAbs(move) <= ACCURACY * Vectors.maxAbs(y)) {
        break;
      }
    }
    return y;
  }

  /** A change of the whitened covariances along the present axes, over a size for each of those. */
  private double[] over(double[] change, double[][] sizes) {
    List<DenseMatrix> all = unpacked(change);
    double[] turned = packed(g -> Variances.around(at.axes().get(g).transpose(), all.get(g)));
    return Vectors.over(turned, Vectors.map(units(sizes), Math::sqrt));
  }

  private double[][] sizes(double noise) {
    return IntStream.range(0, groups.size())
        .mapToObj(g -> Vectors.of(scales[g].length, k -> at.along(g)[k] + noise / precisions[g][k]))
        .toArray(double[][]::new);
  }

  /** Beside a level's whole variance, on which scale the criterion bends. */
  double[] beside(double[] change) {
    return over(change, sizes(1));
  }

  /** Beside the variances themselves. */
  double[] relative(double[] change) {
    return over(change, sizes(NEGLIGIBLE));
  }
}
