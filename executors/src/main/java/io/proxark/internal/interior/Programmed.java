package io.proxark.internal.interior;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.block.Answer;
import io.proxark.internal.block.OwnSolver;
import io.proxark.internal.block.Subproblem;
import io.proxark.internal.function.ValueFromSubgradient;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.spi.LinearOperator;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A function with no closed-form prox: interior steps solve each of its subproblems. */
public interface Programmed extends OwnSolver, ValueFromSubgradient {
  /** Far below any tolerance of a method, which takes an answer as exact. */
  double ACCURACY = 1e-11;

  /** An answer that rounding leaves worse than this could make a false certificate. */
  double LEAST_ACCURACY = 1e-7;

  /** Adds factor·f(x) to a program. */
  void state(ProgramBuilder program, int[] x, double factor);

  /** f(x) for an x that meets the constraints, or all but does. */
  double cost(double[] x);

  @Override
  default boolean isProgram() {
    return true;
  }

  @Override
  default double value(double[] x, double[] subgradient) {
    return cost(x);
  }

  @Override
  default double[] prox(double rho, double[] v) {
    return solve(null, new Subproblem(0, new double[0], rho, v, v, 0), new Sparsity.Cache());
  }

  /** The method's own terms go in the program, so "solve" is as exact as "prox". */
  @Override
  default Answer minimize(LinearOperator operator, Subproblem problem, Memory memory) {
    Matrix a = problem.rho() == 0 ? null : ConeForm.entries(operator);
    double[] x = solve(a, problem, memory.cached("layouts", "", Sparsity.Cache::new));
    double[] pull =
        a == null
            ? Vectors.times(problem.delta(), Vectors.minus(x, problem.centre()))
            : problem.pull(a, x);
    return new Answer(x, Vectors.times(-1, pull));
  }

  private double[] solve(@Nullable Matrix a, Subproblem problem, Sparsity.Cache layouts) {
    ProgramBuilder program = new ProgramBuilder();
    int n = a == null ? problem.centre().length : a.columns();
    int[] x = program.variables(n);
    state(program, x, 1);
    if (a != null) {
      Arrays.stream(program.image(a, x, problem.target()))
          .forEach(r -> program.cost(r, 0, problem.rho()));
    }
    for (int j = 0; j < n && problem.delta() > 0; j++) {
      program.cost(j, -problem.delta() * problem.centre()[j], problem.delta());
    }
    Alone run = Alone.of(program.build(), layouts).orElseThrow();
    Errors.Standing last = run.until(standing -> standing.error() <= ACCURACY);
    require(!last.infeasible(), "no point meets the constraints of a block's own program");
    require(
        !last.unbounded(),
        "a block's own program is unbounded along a direction that no shared constraint sees");
    require(
        run.bestStanding().error() <= LEAST_ACCURACY,
        "a block's own program could not be solved beyond an error of {}. Check that its"
            + " constraints leave some room, and bring its numbers closer in size",
        run.bestStanding().error());
    return Arrays.copyOf(run.bestX(), n);
  }
}
