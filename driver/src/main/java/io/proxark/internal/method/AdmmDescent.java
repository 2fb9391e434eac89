package io.proxark.internal.method;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Square;
import java.util.List;
import java.util.function.DoubleSupplier;

/** ADMM's step as a descent direction, with its best length: Ye and Yuan's method. */
record AdmmDescent(Admm admm, double gamma) implements Method {
  static Method of(Splitting problem, Parameters given) {
    return new AdmmDescent(new Admm(problem, given.beta()), given.gamma());
  }

  @Override
  public Step step(Iterate w) {
    Step plain = admm.step(w);
    Iterate direction = w.minus(plain.next());
    Splitting problem = admm.problem();
    DoubleSupplier squared = Square.inner(norm(direction), norm(direction));
    DoubleSupplier cross =
        problem.space().dot(problem.part(1).total(direction.u(1)), direction.multiplier());
    double length = gamma * (1 + Vectors.ratio(cross.getAsDouble(), squared.getAsDouble()));
    Iterate next = w.plus(-length, direction);
    return new Step(
        plain.answers(),
        plain.multiplier(),
        Iterate.ofImages(List.of(plain.next().u(0), next.u(1)), next.multiplier()));
  }

  @Override
  public List<Square> norm(Iterate d) {
    return admm.norm(d);
  }

  @Override
  public Method rebalanced(double factor) {
    return new AdmmDescent(new Admm(admm.problem(), factor * admm.beta()), gamma);
  }
}
