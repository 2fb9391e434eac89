package io.proxark.internal.method;

import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Minimizer;
import io.proxark.internal.splitting.Part;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Square;
import io.proxark.internal.splitting.Vec;
import java.util.List;

/** ADMM in PPA order, x_1, λ, x_2, which may then be relaxed: Cai, Gu, He and Yuan, Algorithm 2. */
record RelaxedAdmm(Splitting problem, double beta, double gamma, double delta) implements Method {
  static Method of(Splitting problem, Parameters given) {
    return new RelaxedAdmm(problem, given.beta(), given.gamma(), given.atLeast("delta", 0, 0, "0"));
  }

  @Override
  public Step step(Iterate w) {
    Leader leader = Leader.of(problem, w, beta);
    double rho = (1 + delta) * beta;
    Minimizer second =
        problem
            .part(1)
            .solve(rho, w.u(1).plus(1 / rho, leader.multiplier().times(2).minus(w.multiplier())));
    Iterate predictor = Iterate.ofImages(List.of(w.u(0), second.u()), leader.multiplier());
    return new Step(
        List.of(leader.answer(), second), leader.multiplier(), w.toward(predictor, gamma));
  }

  @Override
  public List<Square> norm(Iterate d) {
    Part second = problem.part(1);
    return List.of(
        second.square(delta * beta, delta == 0 ? Vec.ZERO : d.u(1)),
        problem.square(1 / beta, d.multiplier().plus(-beta, second.total(d.u(1)))));
  }

  @Override
  public Method rebalanced(double factor) {
    return new RelaxedAdmm(problem, factor * beta, gamma, delta);
  }

  @Override
  public double relaxation() {
    return gamma;
  }
}
