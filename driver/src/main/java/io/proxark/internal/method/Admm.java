package io.proxark.internal.method;

import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Minimizer;
import io.proxark.internal.splitting.Part;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Square;
import io.proxark.internal.splitting.Vec;
import java.util.ArrayList;
import java.util.List;

/** The classical ADMM (He's note C). On three or more blocks it may diverge. */
record Admm(Splitting problem, double beta) implements Method {
  static Method of(Splitting problem, Parameters given) {
    return new Admm(problem, given.beta());
  }

  /** Each block in turn minimizes the augmented Lagrangian, with the residual kept up to date. */
  static List<Minimizer> sweep(Splitting problem, Iterate w, double beta, Vec residual) {
    List<Minimizer> answers = new ArrayList<>();
    for (int i = 0; i < problem.parts().size(); i++) {
      Part part = problem.part(i);
      answers.add(part.solve(beta, w.u(i).minus(residual).plus(1 / beta, w.multiplier())));
      residual = residual.plus(part.total(answers.get(i).u().minus(w.u(i))));
    }
    return answers;
  }

  @Override
  public Step step(Iterate w) {
    List<Minimizer> answers = sweep(problem, w, beta, problem.residual(w.u()));
    return Step.relaxing(
        w, answers, w.multiplier().plus(-beta, problem.residual(Minimizer.images(answers))), 1);
  }

  @Override
  public List<Square> norm(Iterate d) {
    List<Square> terms =
        problem.each(i -> problem.part(i).square(beta, i == 0 ? Vec.ZERO : d.u(i)));
    terms.add(problem.square(1 / beta, d.multiplier()));
    return terms;
  }

  @Override
  public Method rebalanced(double factor) {
    return new Admm(problem, factor * beta);
  }

  @Override
  public boolean converges() {
    return problem.blocks() <= 2;
  }
}
