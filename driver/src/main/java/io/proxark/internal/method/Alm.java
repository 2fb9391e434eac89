package io.proxark.internal.method;

import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Square;
import java.util.List;

/** The relaxed augmented Lagrangian method, for one block: Gu, He and Yuan, Algorithm 6.1. */
record Alm(Splitting problem, double beta, double gamma) implements Method {
  static Method of(Splitting problem, Parameters given) {
    return new Alm(problem, given.beta(), given.below("gamma", 1, 2));
  }

  @Override
  public Step step(Iterate w) {
    Leader leader = Leader.of(problem, w, beta);
    Iterate predictor = Iterate.ofImages(w.u(), leader.multiplier());
    return new Step(List.of(leader.answer()), leader.multiplier(), w.toward(predictor, gamma));
  }

  @Override
  public List<Square> norm(Iterate d) {
    return List.of(problem.square(1 / beta, d.multiplier()));
  }

  @Override
  public Method rebalanced(double factor) {
    return new Alm(problem, factor * beta, gamma);
  }

  @Override
  public double relaxation() {
    return gamma;
  }
}
