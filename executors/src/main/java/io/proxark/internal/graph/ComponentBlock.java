package io.proxark.internal.graph;

import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Some components of a graph without latent variables. Register k has the state of the k-th. */
public record ComponentBlock(List<Component> components) implements Serializable {
  /**
   * Sums over components.
   *
   * @param work in multiplications; ∞ if C is so far from semidefinite that there is no start
   */
  public record Figures(double objective, double bound, double work) implements Serializable {
    public Figures plus(Figures other) {
      return new Figures(objective + other.objective, bound + other.bound, work + other.work);
    }
  }

  /** Where the ascent of a component stands, with X and the certificate that follow from it. */
  public record State(
      DenseMatrix fitted,
      DenseMatrix regressions,
      DenseMatrix precision,
      double objective,
      double bound)
      implements Serializable {
    private static final int MATRICES = 3;

    public static int length(Component own) {
      return 2 + MATRICES * own.order() * own.order();
    }

    /** The objective and the bound come first, so that they can be read alone. */
    public double[] packed() {
      return Vectors.concat(
          Vectors.concat(new double[] {objective, bound}, fitted.values()),
          Vectors.concat(regressions.values(), precision.values()));
    }

    public static State of(double[] packed) {
      int size = (packed.length - 2) / MATRICES;
      List<DenseMatrix> matrices =
          IntStream.range(0, MATRICES)
              .mapToObj(k -> Arrays.copyOfRange(packed, 2 + k * size, 2 + (k + 1) * size))
              .map(DenseMatrix::square)
              .toList();
      return new State(matrices.get(0), matrices.get(1), matrices.get(2), packed[0], packed[1]);
    }
  }

  /**
   * Sweeps each component once, unless it is done.
   *
   * @param enough the gap, for each of its variables, at which a component is done
   * @param mostWork as a multiple of the cube of a component's order
   */
  public Figures sweep(Memory memory, double enough, double mostWork) {
    Figures sum = new Figures(0, 0, 0);
    for (int k = 0; k < components.size(); k++) {
      Component own = components.get(k);
      double[] last = memory.registers().get((long) k);
      if (last == null || !(last[0] - last[1] <= enough * own.order())) {
        RowAscent ascent = last == null ? start(own) : resumed(own, State.of(last));
        boolean definite = last != null || Cholesky.of(ascent.fitted()).isPresent();
        ascent.sweep(definite ? mostWork * Math.pow(own.order(), 3) : 0);
        memory.put(k, certified(own, ascent).packed());
        sum = sum.plus(new Figures(0, 0, definite ? ascent.work() : Double.POSITIVE_INFINITY));
      }
      sum = sum.plus(new Figures(memory.get(k)[0], memory.get(k)[1], 0));
    }
    return sum;
  }

  /** After a sweep. */
  public List<State> states(Memory memory) {
    return IntStream.range(0, components.size()).mapToObj(k -> State.of(memory.get(k))).toList();
  }

  private static RowAscent start(Component own) {
    return new RowAscent(own, own.shrunk(), DenseMatrix.zeros(own.order(), own.order()));
  }

  private static RowAscent resumed(Component own, State state) {
    return new RowAscent(own, state.fitted, state.regressions);
  }

  private static State certified(Component own, RowAscent ascent) {
    DenseMatrix none = DenseMatrix.zeros(own.order(), own.order());
    DenseMatrix fitted = ascent.fitted();
    DenseMatrix multiplier = own.multiplierOf(fitted);
    DenseMatrix x = ascent.sparsePrecision();
    double bound = own.bound(own.snapped(multiplier, x));
    double objective = own.objective(x, x, none);
    if (!Double.isFinite(objective)) {
      x = ascent.densePrecision();
      objective = own.objective(x, x, none);
    }
    return new State(
        fitted,
        ascent.regressions(),
        x,
        objective,
        Double.isFinite(bound) ? bound : own.bound(multiplier));
  }
}
