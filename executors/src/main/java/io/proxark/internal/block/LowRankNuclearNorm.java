package io.proxark.internal.block;

import io.proxark.internal.function.NuclearNorm;
import io.proxark.internal.function.ValueFromSubgradient;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.PartialSvd;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.spi.LinearOperator;

/** The nuclear norm, with a proximal map that computes only the singular values that survive. */
public record LowRankNuclearNorm(int rows, int columns) implements OwnSolver, ValueFromSubgradient {
  @Override
  public double value(double[] x) {
    return new NuclearNorm(rows, columns, 1).value(x);
  }

  /** Euler's identity, since a norm is homogeneous. */
  @Override
  public double value(double[] x, double[] subgradient) {
    return Vectors.dot(x, subgradient);
  }

  @Override
  public double[] prox(double rho, double[] v) {
    return new NuclearNorm(rows, columns, 1).prox(rho, v);
  }

  /** For the operator I. */
  @Override
  public Answer minimize(LinearOperator operator, Subproblem problem, Memory memory) {
    double rho = problem.rho() + problem.delta();
    double[] v =
        problem.rho() == 0
            ? problem.centre()
            : Vectors.times(problem.rho() / rho, problem.target());
    v =
        problem.rho() > 0 && problem.delta() > 0
            ? Vectors.plus(v, problem.delta() / rho, problem.centre())
            : v;
    PartialSvd svd = memory.cached("partial SVD", "", PartialSvd::new);
    double[] x = svd.above(new DenseMatrix(rows, columns, v), 1 / rho).shrink(1 / rho).values();
    return new Answer(x, Vectors.times(rho, Vectors.minus(v, x)));
  }

  @Override
  public boolean accepts(int length) {
    return length == (long) rows * columns;
  }
}
