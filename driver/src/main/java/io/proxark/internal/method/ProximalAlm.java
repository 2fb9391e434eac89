package io.proxark.internal.method;

import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Minimizer;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Square;
import io.proxark.internal.splitting.Vec;
import java.util.List;

/** The PPA in the metric βAᵀA + δI, for one block: He's note B, (5.4). */
record ProximalAlm(Splitting problem, double beta, double delta, double gamma) implements Method {
  static Method of(Splitting problem, Parameters given) {
    return new ProximalAlm(problem, given.beta(), given.positive("delta", 0.05), given.gamma());
  }

  @Override
  public Step step(Iterate w) {
    Minimizer answer =
        problem.part(0).minimize(beta, w.u(0).plus(1 / beta, w.multiplier()), delta, w.x(0));
    Extrapolation primal = Extrapolation.of(problem, w, List.of(answer), 1);
    return primal.relax(
        w, w.multiplier().plus(-beta, primal.image().minus(problem.b())), gamma, Vec.ZERO);
  }

  @Override
  public List<Square> norm(Iterate d) {
    return List.of(
        problem.part(0).square(delta, d.x(0)),
        problem.square(1 / beta, d.multiplier().plus(beta, problem.total(d.u()))));
  }

  @Override
  public Method rebalanced(double factor) {
    return new ProximalAlm(problem, factor * beta, factor * delta, gamma);
  }

  @Override
  public double relaxation() {
    return gamma;
  }
}
