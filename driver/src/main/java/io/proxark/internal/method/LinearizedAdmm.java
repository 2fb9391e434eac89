package io.proxark.internal.method;

import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Minimizer;
import io.proxark.internal.splitting.Part;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Square;
import java.util.List;

/**
 * {@link RelaxedAdmm} with only a prox for the second block: He's "Very Simple Yet Powerful", 6.2.
 */
record LinearizedAdmm(Splitting problem, double beta, double s, double gamma) implements Method {
  static Method of(Splitting problem, Parameters given) {
    double beta = given.beta();
    double bound = beta * problem.squaredNorm(List.of(problem.part(1)));
    double s =
        given.above(
            "s", bound > 0 ? CustomizedPpa.NORM_MARGIN * bound : 1, bound, "beta ||A_2'A_2||");
    return new LinearizedAdmm(problem, beta, s, given.gamma());
  }

  @Override
  public Step step(Iterate w) {
    Leader leader = Leader.of(problem, w, beta);
    Part part = problem.part(1);
    Minimizer second =
        part.prox(
            s,
            w.x(1).plus(1 / s, part.adjoint(leader.multiplier().times(2).minus(w.multiplier()))));
    Iterate predictor =
        new Iterate(List.of(w.x(0), second.x()), List.of(w.u(0), second.u()), leader.multiplier());
    return new Step(
        List.of(leader.answer(), second), leader.multiplier(), w.toward(predictor, gamma));
  }

  @Override
  public List<Square> norm(Iterate d) {
    Part second = problem.part(1);
    return List.of(
        second.square(s, d.x(1)),
        second.square(-beta, d.u(1)),
        problem.square(1 / beta, d.multiplier().plus(-beta, second.total(d.u(1)))));
  }

  @Override
  public Method rebalanced(double factor) {
    return new LinearizedAdmm(problem, factor * beta, factor * s, gamma);
  }

  @Override
  public double relaxation() {
    return gamma;
  }
}
