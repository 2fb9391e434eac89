package io.proxark.internal.newton;

import io.proxark.internal.function.Chain;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** One variable y for each run of fused neighbours: x = By, where B has orthonormal columns. */
public final class Runs {
  /**
   * Sweeps are offered where columns are nearly dependent, and conjugate gradients are slow. Up to
   * this many runs, their matrix costs about what those would.
   */
  private static final int MOST_FORMED = 1000;

  private final Chain chain;
  private final int[] runOf;

  /** By run. */
  private final int[] lasts;

  private final double[] units;

  /** The entries of B. */
  private final double[] shares;

  /** The chain is not empty. */
  public Runs(Chain chain, double[] x) {
    this.chain = chain;
    lasts = Vectors.where(x.length, j -> !chain.fuses(j, x));
    runOf = new int[x.length];
    double[] squares = new double[lasts.length];
    for (int j = 0, run = 0; j < x.length; run += j++ == lasts[run] ? 1 : 0) {
      runOf[j] = run;
      squares[run] += chain.units()[j] * chain.units()[j];
    }
    units = Vectors.map(squares, Math::sqrt);
    shares = Vectors.of(x.length, j -> chain.units()[j] / units[runOf[j]]);
  }

  /** Bᵀv. */
  public double[] gather(double[] v) {
    double[] sums = new double[lasts.length];
    for (int j = 0; j < v.length; j++) {
      sums[runOf[j]] += shares[j] * v[j];
    }
    return sums;
  }

  /** By. */
  public double[] spread(double[] y) {
    return Vectors.times(shares, Vectors.select(y, runOf));
  }

  /** The y of the point that the runs were found in. */
  double[] levels(double[] x) {
    return Vectors.over(Vectors.select(x, lasts), Vectors.select(shares, lasts));
  }

  /** BᵀHB. */
  public DenseMatrix gather(DenseMatrix matrix) {
    DenseMatrix sums = DenseMatrix.zeros(lasts.length, lasts.length);
    for (int i = 0; i < runOf.length; i++) {
      for (int j = 0; j < runOf.length; j++) {
        sums.add(runOf[i], runOf[j], shares[i] * shares[j] * matrix.get(i, j));
      }
    }
    return sums;
  }

  /** BᵀHB by sweeps. It is right between the free runs, and the others must stay where they are. */
  private DenseMatrix formed(Metric metric, int[] free) {
    DenseMatrix matrix = DenseMatrix.zeros(lasts.length, lasts.length);
    for (int k = 0; k < free.length; k++) {
      Sweep sweep = metric.sweep().orElseThrow();
      for (int j = first(free[k]); j <= lasts[free[k]]; j++) {
        sweep.mover().move(j, shares[j]);
      }
      for (int l = 0; l <= k; l++) {
        double entry = 0;
        for (int j = first(free[l]); j <= lasts[free[l]]; j++) {
          entry += shares[j] * sweep.slope().applyAsDouble(j);
        }
        matrix.add(free[k], free[l], entry);
        matrix.add(free[l], free[k], l < k ? entry : 0);
      }
    }
    return matrix;
  }

  private int first(int run) {
    return run == 0 ? 0 : lasts[run - 1] + 1;
  }

  /** For steps that move only the free runs. */
  Metric gather(Metric metric, int[] free) {
    if (metric instanceof Metric.Dense dense) {
      return new Metric.Dense(gather(dense.matrix()));
    } else if (lasts.length <= MOST_FORMED && metric.sweep().isPresent()) {
      return new Metric.Dense(formed(metric, free));
    }
    Metric.Preconditioner better = metric.preconditioner();
    return new Metric.Products(
        gather(Vectors.times(shares, metric.diagonal())),
        v -> gather(metric.apply(spread(v))),
        Optional::empty,
        better == null ? null : (runs, raised) -> gather(better, runs, raised));
  }

  /** BᵀM⁻¹B on these runs. Each member has its run's entry of the diagonal. */
  private UnaryOperator<double[]> gather(
      Metric.Preconditioner better, int[] runs, double[] diagonal) {
    double[] none = new double[lasts.length];
    int[] members = Vectors.where(runOf.length, j -> Arrays.binarySearch(runs, runOf[j]) >= 0);
    double[] entries = Vectors.select(Vectors.with(none, runs, diagonal), runOf);
    UnaryOperator<double[]> inverse = better.on(members, Vectors.select(entries, members));
    return r -> {
      double[] solved = inverse.apply(Vectors.select(spread(Vectors.with(none, runs, r)), members));
      return Vectors.select(gather(Vectors.with(new double[runOf.length], members, solved)), runs);
    };
  }

  /** y ↦ g(By). */
  CoefficientPenalty gather(CoefficientPenalty penalty) {
    double[] lower = Vectors.filled(lasts.length, Double.NEGATIVE_INFINITY);
    double[] upper = Vectors.filled(lasts.length, Double.POSITIVE_INFINITY);
    for (int j = 0; j < runOf.length; j++) {
      int run = runOf[j];
      lower[run] = Math.max(lower[run], penalty.lower()[j] / shares[j]);
      upper[run] = Math.max(lower[run], Math.min(upper[run], penalty.upper()[j] / shares[j]));
    }
    return CoefficientPenalty.of(
            gather(penalty.l1()),
            gather(Vectors.times(shares, penalty.l2())),
            lower,
            upper,
            List.of())
        .with(new Chain(Vectors.select(chain.weights(), lasts), units));
  }
}
