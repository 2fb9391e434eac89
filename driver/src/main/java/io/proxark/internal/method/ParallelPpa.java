package io.proxark.internal.method;

import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Minimizer;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Square;
import io.proxark.internal.splitting.Vec;
import java.util.List;

/**
 * The relaxed customized PPA for K blocks, all in parallel: Gu, He and Yuan, Algorithm 8.1. With γ
 * = 1 and ω = ν + 1 it is PJALM.
 */
record ParallelPpa(Splitting problem, double beta, double gamma, double omega) implements Method {
  static Method of(Splitting problem, Parameters given) {
    double omega =
        given.atLeast(
            "omega", problem.overlap(), problem.overlap(), "the most blocks in one constraint");
    return new ParallelPpa(problem, given.beta(), given.gamma(), omega);
  }

  static Method pjalm(Splitting problem, Parameters given) {
    int others = problem.blocks() - 1;
    return new ParallelPpa(
        problem, given.beta(), 1, given.atLeast("nu", others, others, "K - 1") + 1);
  }

  @Override
  public Step step(Iterate w) {
    Vec pull = w.multiplier().times(1 / beta).minus(problem.residual(w.u()));
    List<Minimizer> answers =
        problem.each(i -> problem.part(i).solve(omega * beta, w.u(i).plus(1 / omega, pull)));
    Vec multiplier = w.multiplier().plus(-beta, problem.residual(Minimizer.images(answers)));
    return Step.relaxing(w, answers, multiplier, gamma);
  }

  @Override
  public List<Square> norm(Iterate d) {
    List<Square> terms = problem.each(i -> problem.part(i).square(omega * beta, d.u(i)));
    terms.add(problem.square(-beta, problem.total(d.u())));
    terms.add(problem.square(1 / beta, d.multiplier()));
    return terms;
  }

  @Override
  public Method rebalanced(double factor) {
    return new ParallelPpa(problem, factor * beta, gamma, omega);
  }

  @Override
  public double relaxation() {
    return gamma;
  }
}
