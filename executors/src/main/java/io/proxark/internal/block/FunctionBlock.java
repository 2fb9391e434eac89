package io.proxark.internal.block;

import io.proxark.internal.function.DiagonalQuadratic;
import io.proxark.internal.function.QuadraticForm;
import io.proxark.internal.function.Separable;
import io.proxark.internal.function.Smooth;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Embedding;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.Lanczos;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.spi.ConvexFunction;
import io.proxark.spi.LinearOperator;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * The block of any function and any operator. It uses the best solver that their structure allows.
 *
 * @param key equal for two blocks in one memory only if their operators and quadratic parts are
 */
public record FunctionBlock(ConvexFunction function, LinearOperator operator, Serializable key)
    implements Block {
  /** The largest order for which a Gram matrix is formed and factored. */
  public static final int LARGEST_FACTORED = 2500;

  public FunctionBlock(ConvexFunction function, LinearOperator operator) {
    this(function, operator, "");
  }

  /** Whether "solve" has a closed form that is unique, as opposed to an inner iteration. */
  public boolean solvesExactly() {
    return isDiagonal()
        || operator instanceof Embedding
        || function instanceof OwnSolver
        || (isSmallQuadratic()
            && !(function instanceof DiagonalQuadratic simple && simple.weight() == 0));
  }

  @Override
  public Answer minimize(Subproblem problem, Memory memory) {
    Answer own =
        function instanceof OwnSolver solver ? solver.minimize(operator, problem, memory) : null;
    if (own != null) {
      return own;
    }
    if (problem.rho() == 0) {
      return Answer.ofProx(function, problem.delta(), problem.centre());
    }
    if (operator instanceof Embedding && problem.delta() == 0) {
      return Answer.ofProx(function, problem.rho(), operator.adjoint(problem.target()));
    }
    if (isDiagonal()) {
      return diagonal(((DiagonalMatrix) operator).diagonal(), problem);
    }
    if (isSmallQuadratic()) {
      return quadratic((QuadraticForm) function, problem, memory);
    }
    if (function instanceof Smooth smooth) {
      double[] x = InnerSolvers.quasiNewton(smooth.function(), operator, problem);
      return new Answer(x, smooth.gradient(x));
    }
    return InnerSolvers.acceleratedGradient(function, operator, squaredNorm(memory), problem);
  }

  /** Whether the function sees only a multiple of the identity, in each coordinate or in all. */
  private boolean isDiagonal() {
    return operator instanceof DiagonalMatrix matrix
        && (matrix.isUniform()
            || (function instanceof Separable
                && Arrays.stream(matrix.diagonal()).allMatch(d -> d != 0)));
  }

  private boolean isSmallQuadratic() {
    return function instanceof QuadraticForm && operator.columns() <= LARGEST_FACTORED;
  }

  private Answer diagonal(double[] d, Subproblem problem) {
    double rho = problem.rho();
    double delta = problem.delta();
    double[] weights = new double[d.length];
    double[] v = new double[d.length];
    for (int j = 0; j < d.length; j++) {
      weights[j] = rho * d[j] * d[j] + delta;
      v[j] =
          (rho * d[j] * problem.target()[j] + (delta == 0 ? 0 : delta * problem.centre()[j]))
              / weights[j];
    }
    if (!(function instanceof Separable terms)) {
      return Answer.ofProx(function, weights[0], v);
    }
    double[] x = Vectors.of(d.length, j -> terms.prox(j, weights[j], v[j]));
    return new Answer(x, Vectors.times(weights, Vectors.minus(v, x)));
  }

  /** Newton steps with one factor. Its tiny shift makes a singular system harmless. */
  private Answer quadratic(QuadraticForm form, Subproblem problem, Memory memory) {
    Cholesky factor =
        memory.cached(
            "factor",
            List.of(key, problem.rho(), problem.delta()),
            () -> {
              DenseMatrix system =
                  form.hessian(operator.columns())
                      .plus(problem.rho(), gram(memory))
                      .shifted(problem.delta());
              double[] diagonal = system.diagonal();
              for (int j = 0; j < diagonal.length; j++) {
                system.add(j, j, diagonal[j] > 0 ? 1e-12 * diagonal[j] : 1e-6);
              }
              return Cholesky.ofSemidefinite(system);
            });
    double[] x = problem.start();
    for (int step = 0; step < 2; step++) {
      x = Vectors.minus(x, factor.solve(Vectors.plus(form.gradient(x), problem.pull(operator, x))));
    }
    return new Answer(x, form.gradient(x));
  }

  private DenseMatrix gram(Memory memory) {
    return memory.cached("gram", key, () -> Gram.ofColumns(operator));
  }

  private double squaredNorm(Memory memory) {
    return memory.cached(
        "norm",
        key,
        () ->
            1.05
                * Lanczos.largestEigenvalue(
                    operator.columns(), x -> operator.adjoint(operator.apply(x))));
  }
}
