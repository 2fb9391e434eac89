package io.proxark.internal.share;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.block.Answer;
import io.proxark.internal.block.Block;
import io.proxark.internal.block.Subproblem;
import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.DiagonalMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.linalg.Weights;
import io.proxark.internal.newton.HessianRequest;
import io.proxark.internal.newton.NewtonAlm;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Operand;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Round;
import io.proxark.spi.LinearOperator;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A share with its own copy x_i of the working set's variables, and the constraint x_i − z = 0 in
 * the inner product of its metric M_i. Its multiplier y_i is so M_i⁻¹λ_i. All that it knows is in
 * its registers, so that a fault's replay restores it.
 */
@SuppressWarnings("serial") // A view that is made where it runs.
public record ConsensusBlock(Share share, int size, Memory memory) implements Block {
  private static final long VARIABLES = -2;
  private static final long METRIC = -3;
  private static final long OLD_METRIC = -4;

  /** The quadratic model from the last look. */
  private static final long MODEL_VARIABLES = -6;

  private static final long ANCHOR = -7;
  private static final long GRADIENT = -8;
  private static final long HESSIAN = -9;
  private static final long STEPS = -10;

  /**
   * Evaluates f_i at z, and keeps its quadratic model there. It answers the share's sums, after the
   * Hessian if there is a stride.
   *
   * @param stride of the sample for a new Hessian; 0 to keep the last
   * @param diagonal whether the variables are too many for more than its diagonal
   * @param steps the Newton steps that a subproblem may take; with 0 it is solved on the model
   */
  public record Look(double[] values, int[] variables, int stride, boolean diagonal, int steps)
      implements Round.Task<Block, double[]> {
    @Override
    public double[] run(Block block, Memory memory) {
      ConsensusBlock own = (ConsensusBlock) block;
      double[] z = Vectors.with(new double[own.size], variables, values);
      Share.Look look =
          own.share.look(
              z,
              stride == 0 || diagonal ? HessianRequest.NONE : new HessianRequest(variables, stride),
              memory);
      own.put(MODEL_VARIABLES, variables);
      memory.put(ANCHOR, values);
      memory.put(GRADIENT, Vectors.select(look.point().gradient(), variables));
      memory.put(STEPS, new double[] {steps});
      if (stride == 0) {
        return look.sums();
      }
      memory.put(
          HESSIAN,
          diagonal
              ? own.share.problem(memory).term().products(z, variables).diagonal()
              : requireNonNull(look.point().hessian()).values());
      return Vectors.concat(memory.get(HESSIAN), look.sums());
    }
  }

  /**
   * M_i ← kept·M_i + own·H_i + common, on the variables of the last look.
   *
   * @param kept 0 if those variables are new
   */
  public record Renew(double kept, double own, Weights common)
      implements Round.Task<Block, double[]> {
    @Override
    public double[] run(Block block, Memory memory) {
      double[] metric =
          own == 0
              ? common.values().clone()
              : Vectors.plus(common.values(), own, memory.get(HESSIAN));
      memory.put(OLD_METRIC, memory.registers().getOrDefault(METRIC, Program.NOTHING));

      memory.put(METRIC, kept == 0 ? metric : Vectors.addTo(metric, kept, memory.get(METRIC)));
      memory.put(VARIABLES, memory.get(MODEL_VARIABLES));
      return Program.NOTHING;
    }
  }

  /**
   * Writes each vector v as the one with the same M_i v in the renewed metric; with none,
   * M_i⁻¹∇f_i.
   */
  public record Carry(long first, List<Operand> vectors) implements Round.Task<Block, double[]> {
    @Override
    public double[] run(Block block, Memory memory) {
      UnaryOperator<double[]> inverse = ((ConsensusBlock) block).metric().inverse();
      double[] gradient = memory.get(GRADIENT);
      Weights old =
          new Weights(gradient.length, requireNonNull(memory.registers().remove(OLD_METRIC)));
      if (vectors.isEmpty()) {
        memory.put(first, inverse.apply(gradient));
      }
      for (int k = 0; k < vectors.size(); k++) {
        memory.put(
            first + k, inverse.apply(old.apply(vectors.get(k).evaluate(memory, gradient.length))));
      }
      return Program.NOTHING;
    }
  }

  private void put(long register, int[] indices) {
    memory.put(register, Arrays.stream(indices).asDoubleStream().toArray());
  }

  private int[] indices(long register) {
    return Arrays.stream(memory.get(register)).mapToInt(index -> (int) index).toArray();
  }

  private Weights metric() {
    return new Weights(memory.get(VARIABLES).length, memory.get(METRIC));
  }

  @Override
  public LinearOperator operator() {
    return DiagonalMatrix.identity(memory.get(VARIABLES).length, 1);
  }

  @Override
  public double[] weigh(double[] u) {
    return metric().apply(u);
  }

  /** The certificate is that of z, which needs no subgradient from here. */
  @Override
  public Answer minimize(Subproblem problem, Memory same) {
    Pull pull = new Pull(indices(VARIABLES), metric().times(problem.rho()), problem.target());
    int steps = (int) memory.get(STEPS)[0];
    return new Answer(
        steps == 0 && isModelSound()
            ? onModel(pull, problem.rho())
            : byNewton(pull, problem, Math.max(1, steps)),
        Program.NOTHING);
  }

  private boolean isModelSound() {
    return memory.get(HESSIAN).length > memory.get(ANCHOR).length
        && Double.isFinite(Vectors.sum(memory.get(HESSIAN)) + Vectors.sum(memory.get(GRADIENT)));
  }

  /** One Newton step from the last look, which costs no pass. */
  private double[] onModel(Pull pull, double rho) {
    int[] places = Vectors.places(pull.variables(), indices(MODEL_VARIABLES));
    double[] hessian = memory.get(HESSIAN);
    // Arrays in registers never change, so they are their own keys.
    Cholesky factor =
        memory.cached(
            "model",
            List.<Object>of(hessian, memory.get(METRIC), rho),
            () ->
                Cholesky.ofSemidefinite(
                    DenseMatrix.square(hessian).principal(places).plus(1, pull.metric().matrix())));
    double[] anchor = Vectors.select(memory.get(ANCHOR), places);
    double[] slopes =
        Vectors.plus(
            Vectors.select(memory.get(GRADIENT), places),
            pull.metric().apply(Vectors.minus(anchor, pull.centre())));
    return Vectors.minus(anchor, factor.solve(slopes));
  }

  private double[] byNewton(Pull pull, Subproblem problem, int steps) {
    int[] variables = pull.variables();
    CoefficientPenalty rest =
        CoefficientPenalty.none(size).holding(j -> Arrays.binarySearch(variables, j) < 0);
    NewtonAlm method =
        new NewtonAlm(
            share.problem(memory).plus(pull),
            rest,
            Vectors.with(new double[size], variables, problem.start()));
    return Vectors.select(method.solve(problem.accuracy(), steps), variables);
  }
}
