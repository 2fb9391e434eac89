package io.proxark.internal.interior;

import io.proxark.internal.block.Answer;
import io.proxark.internal.block.Block;
import io.proxark.internal.block.Subproblem;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.round.Memory;
import io.proxark.internal.round.Operand;
import io.proxark.internal.round.Program;
import io.proxark.internal.round.Round;
import io.proxark.spi.LinearOperator;
import java.nio.DoubleBuffer;
import java.util.Arrays;

/**
 * A pack as a block of the parallel methods, with ω by member and by row.
 *
 * <p>Its x is the pack's point, and its u is Bv/σ in the terms of {@link Shares}. As the members
 * are damped by their shares, the method sees all packs as one block.
 *
 * @param floor the error at which a member counts as solved
 */
public record PackBlock(Shares shares, int shared, double floor) implements Block, LinearOperator {
  /** After the point, x has the {@link Faults} and the last ρ. */
  private static final int EXTRAS = 4;

  /**
   * What went wrong in the members' own solves.
   *
   * @param error about the largest of theirs
   */
  public record Faults(boolean infeasible, boolean unbounded, double error) {
    public static Faults read(DoubleBuffer sums) {
      return new Faults(sums.get() > 0, sums.get() > 0, Math.pow(sums.get(), 1.0 / Errors.POWER));
    }
  }

  @Override
  public LinearOperator operator() {
    return this;
  }

  @Override
  public int rows() {
    return shares.rows().length;
  }

  @Override
  public int columns() {
    return shares.pack().length() + EXTRAS;
  }

  @Override
  public double[] apply(double[] x) {
    return overSigma(shares.parts(x));
  }

  @Override
  public double[] adjoint(double[] u) {
    double[] x = new double[columns()];
    double[] scaled = overSigma(u);
    shares.forEach((i, j, entry) -> x[j] += entry * scaled[i]);
    return x;
  }

  public double[] overSigma(double[] parts) {
    double[] sigma = shares.sigma();
    return Vectors.of(parts.length, k -> Vectors.ratio(parts[k], sigma[k]));
  }

  @Override
  public double[] spread(double[] common) {
    return Vectors.times(shares.weights(), Vectors.select(common, shares.rows()));
  }

  @Override
  public double[] total(double[] u) {
    return shares.sum(shares.weights(), u, shared);
  }

  /** Only the papers' "solve". The point has the multipliers, so no subgradient is given. */
  @Override
  public Answer minimize(Subproblem problem, Memory memory) {
    Pack pack = shares.pack();
    double[] sigma = shares.sigma();
    double[] x = new double[columns()];
    double worst = 0;
    for (int i = 0, from = 0; i < pack.members().size(); i++) {
      Member member = pack.members().get(i);
      int to = from + member.at().length;
      double[] norms = Arrays.copyOfRange(sigma, from, to);
      WarmSolve solve =
          new WarmSolve(
              member.damped(problem.rho(), Arrays.copyOfRange(problem.target(), from, to), norms),
              norms,
              pack.v(problem.start(), i),
              pack.s(problem.start(), i));
      solve.reach(Math.max(floor, problem.accuracy() * Math.min(1, solve.best().error())));
      pack.put(x, i, solve.best().v(), solve.best().s());
      worst = Math.max(worst, solve.best().error());
      Errors.Standing ray = solve.ray();
      if (ray != null) {
        x[pack.length() + (ray.infeasible() ? 0 : 1)]++;
      }
      from = to;
    }
    x[x.length - 2] = Math.pow(worst, Errors.POWER);
    x[x.length - 1] = problem.rho();
    return new Answer(x, Program.NOTHING);
  }

  /**
   * Answers the members' {@link Errors} at x with the shared unknowns y, and then their {@link
   * Faults}.
   */
  public record Standing(Operand x, double[] y) implements Round.Task<Block, double[]> {
    @Override
    public double[] run(Block block, Memory memory) {
      Pack pack = ((PackBlock) block).shares.pack();
      double[] point = x.evaluate(memory, 0);
      Errors errors = new Errors(y.length);
      for (int i = 0; i < pack.members().size(); i++) {
        Member member = pack.members().get(i);
        double[] v = pack.v(point, i);
        double[] s = pack.s(point, i);
        for (int k = 0, first = member.layout().border(); k < member.at().length; k++) {
          v[first + k] = y[member.at()[k]];
        }
        errors.add(member, v, s, 1, member.residual(v, s, 1));
      }
      return Vectors.concat(
          errors.toSums(), Arrays.copyOfRange(point, pack.length(), point.length));
    }
  }
}
