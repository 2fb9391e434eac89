package io.proxark.internal.rows;

import io.proxark.internal.block.Answer;
import io.proxark.internal.block.Block;
import io.proxark.internal.block.FunctionBlock;
import io.proxark.internal.block.InnerSolvers;
import io.proxark.internal.block.Subproblem;
import io.proxark.internal.data.Examples;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Program;
import io.proxark.spi.LinearOperator;
import io.proxark.spi.SmoothFunction;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A block of rows with its own copy x_i of the model: f_i is its share of the mean loss. The
 * constraint R(x_i − z) = 0 ties the copy to the driver's z in the customized metric M = RᵀR.
 *
 * @param key tells one set-up from the next, for what is kept in scratch memory
 */
public record ConsensusBlock(Examples examples, Setup setup, long key) implements Block {
  private static final int MOST_STEPS = 50;

  /** What all blocks share. */
  public record Setup(RowModel model, Standardization units, double totalWeight, Matrix root)
      implements Serializable {}

  /** The block's last Hessian, kept for as long as steps with it converge quickly. */
  private static final class Curvature {
    private @Nullable DenseMatrix hessian;
    private @Nullable Cholesky factor;
    private double rho;
  }

  @Override
  public LinearOperator operator() {
    return setup.root();
  }

  @Override
  public Answer minimize(Subproblem problem, Memory memory) {
    SmoothFunction loss =
        (x, gradient) -> {
          LossSums sums = pass(x, memory).evaluate(null);
          Vectors.addTo(
              gradient, 1, setup.units().gradient(1 / setup.totalWeight(), sums.gradient));
          return sums.smoothed / setup.totalWeight();
        };
    double[] x =
        setup.units().size() <= FunctionBlock.LARGEST_FACTORED
            ? newton(loss, problem, memory)
            : InnerSolvers.quasiNewton(loss, operator(), problem);
    // The model's certificate is a duality gap at z, which needs no subgradient from here.
    return new Answer(x, Program.NOTHING);
  }

  public RowPass pass(double[] x, Memory memory) {
    return new RowPass(examples, memory, setup.model(), setup.units().coefficients(x));
  }

  private double[] newton(SmoothFunction loss, Subproblem problem, Memory memory) {
    Curvature curvature = memory.cached("curvature", key, Curvature::new);
    double[] x = problem.start();
    double[] gradient = new double[x.length];
    double value = objective(loss, problem, x, gradient);
    double target =
        Math.max(problem.accuracy() * Vectors.norm(gradient), 1e-15 * Math.sqrt(Math.abs(value)));
    for (int step = 0; step < MOST_STEPS && Vectors.norm(gradient) > target; step++) {
      boolean fresh = curvature.hessian == null;
      double[] direction = factor(curvature, problem.rho(), x, memory).solve(gradient);
      double slope = Vectors.dot(direction, gradient);
      double before = Vectors.norm(gradient);
      for (double length = 1; length > 1e-12; length /= 3) {
        double[] trial = Vectors.plus(x, -length, direction);
        double[] trialGradient = new double[x.length];
        double trialValue = objective(loss, problem, trial, trialGradient);
        if (trialValue <= value - 1e-4 * length * slope + 1e-13 * Math.abs(value)) {
          x = trial;
          value = trialValue;
          gradient = trialGradient;
          break;
        }
      }
      if (Vectors.norm(gradient) > before / 10) {
        if (fresh && slope <= 1e-16 * Math.abs(value)) {
          break;
        }
        curvature.hessian = null;
      }
    }
    return x;
  }

  private double objective(SmoothFunction loss, Subproblem problem, double[] x, double[] gradient) {
    double value = loss.evaluate(x, gradient);
    Vectors.addTo(gradient, 1, problem.pull(operator(), x));
    return value
        + problem.rho() / 2 * Math.pow(Vectors.distance(operator().apply(x), problem.target()), 2);
  }

  private Cholesky factor(Curvature curvature, double rho, double[] x, Memory memory) {
    DenseMatrix hessian = curvature.hessian;
    Cholesky factor = curvature.factor;
    if (hessian == null) {
      int[] all = Columns.all(x.length).indices();
      double[] raw = pass(x, memory).hessian(new HessianRequest(all, 1));
      hessian = setup.units().hessian(1 / setup.totalWeight(), raw, all);
      factor = null;
    }
    if (factor == null || curvature.rho != rho) {
      factor =
          Cholesky.ofSemidefinite(
              hessian.plus(rho, memory.cached("gram", key, () -> Gram.ofColumns(operator()))));
    }
    curvature.hessian = hessian;
    curvature.factor = factor;
    curvature.rho = rho;
    return factor;
  }
}
