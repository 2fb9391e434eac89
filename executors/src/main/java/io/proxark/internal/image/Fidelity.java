package io.proxark.internal.image;

import io.proxark.internal.block.Answer;
import io.proxark.internal.block.OwnSolver;
import io.proxark.internal.block.Subproblem;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.spi.LinearOperator;
import java.util.List;

/**
 * μ/2 ‖Kx − x⁰‖², as the function of the image block. Every system that it meets is diagonal in
 * Fourier space.
 */
public final class Fidelity implements OwnSolver {
  private static final long serialVersionUID = 1L;

  private final Measurements operator;
  private final double mu;
  private final double[] observed;

  /** μ·Kᵀx⁰. */
  private final double[] pull;

  /** μ is 0 where the other block holds the data term. */
  public Fidelity(Measurements operator, double mu, double[] observed) {
    this.operator = operator;
    this.mu = mu;
    this.observed = observed;
    this.pull =
        mu == 0 ? new double[0] : Vectors.times(mu, operator.blur().apply(observed, 0, true));
  }

  @Override
  public double value(double[] x) {
    return mu == 0
        ? 0
        : mu / 2 * Math.pow(Vectors.distance(operator.blur().apply(x, 0, false), observed), 2);
  }

  @Override
  public double[] prox(double rho, double[] v) {
    return minimize(operator, new Subproblem(0, new double[0], rho, v, v, 0), new Memory(0)).x();
  }

  /** (μKᵀK + ρAᵀA + δI) x = μKᵀx⁰ + ρAᵀv + δc. */
  @Override
  public Answer minimize(LinearOperator same, Subproblem problem, Memory memory) {
    Grid grid = operator.blur().grid();
    double rho = problem.rho();
    double[] right =
        rho == 0 ? new double[grid.size()] : Vectors.times(rho, operator.adjoint(problem.target()));
    if (mu > 0) {
      Vectors.addTo(right, 1, pull);
    }
    if (problem.delta() > 0) {
      Vectors.addTo(right, problem.delta(), problem.centre());
    }
    double[] inverse =
        memory.cached(
            "inverse", List.of(rho, problem.delta()), () -> inverse(grid, rho, problem.delta()));
    double[] x = grid.filter(right, 0, inverse, false);
    if (mu == 0) {
      return new Answer(x, new double[x.length]);
    }
    double[] pulled =
        rho == 0
            ? Vectors.times(problem.delta(), Vectors.minus(x, problem.centre()))
            : problem.pull(operator, x);
    return new Answer(x, Vectors.times(-1, pulled));
  }

  private double[] inverse(Grid grid, double rho, double delta) {
    double[] laplacian = grid.laplacian();
    double ofBlur = mu + rho * operator.gain() * operator.gain();
    return Vectors.of(
        2 * laplacian.length,
        k ->
            k % 2 == 1
                ? 0
                : 1 / (ofBlur * operator.blur().power(k / 2) + rho * laplacian[k / 2] + delta));
  }
}
