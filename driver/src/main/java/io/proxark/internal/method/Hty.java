package io.proxark.internal.method;

import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Minimizer;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Square;
import io.proxark.internal.splitting.Vec;
import java.util.List;

/** The splitting of He, Tao and Yuan: the first block, then the others in parallel. */
record Hty(Splitting problem, double beta, double mu) implements Method {
  static Method of(Splitting problem, Parameters given) {
    int others = problem.blocks() - 1;
    return new Hty(problem, given.beta(), given.above("mu", others + 0.01, others, "K - 1"));
  }

  @Override
  public Step step(Iterate w) {
    Leader leader = Leader.of(problem, w, beta);
    double rho = mu * beta;
    List<Minimizer> answers =
        problem.each(
            i ->
                i == 0
                    ? leader.answer()
                    : problem.part(i).solve(rho, w.u(i).plus(1 / rho, leader.multiplier())));
    List<Vec> images = Minimizer.images(answers);
    return new Step(
        answers,
        leader.multiplier(),
        Iterate.ofImages(images, w.multiplier().plus(-beta, problem.residual(images))));
  }

  @Override
  public List<Square> norm(Iterate d) {
    List<Square> terms =
        problem.each(i -> problem.part(i).square(mu * beta, i == 0 ? Vec.ZERO : d.u(i)));
    terms.add(problem.square(1 / beta, d.multiplier()));
    return terms;
  }

  @Override
  public Method rebalanced(double factor) {
    return new Hty(problem, factor * beta, mu);
  }
}
