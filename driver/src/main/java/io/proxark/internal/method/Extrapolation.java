package io.proxark.internal.method;

import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Minimizer;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Vec;
import java.util.List;

/**
 * The primal half that the primal-dual methods share.
 *
 * @param image A(x̃ + θ(x̃ − x)), at which the multiplier is then moved
 */
record Extrapolation(Splitting problem, List<Minimizer> answers, Vec image) {
  static Extrapolation of(Splitting problem, Iterate w, List<Minimizer> answers, double theta) {
    return new Extrapolation(
        problem,
        answers,
        problem
            .total(Minimizer.images(answers))
            .times(1 + theta)
            .plus(-theta, problem.total(w.u())));
  }

  /** x̃_i = prox_i(r, x_i + A_iᵀλ/r). */
  static Extrapolation ofProx(Splitting problem, Iterate w, double r, double theta) {
    List<Minimizer> answers =
        problem.each(
            i ->
                problem
                    .part(i)
                    .prox(r, w.x(i).plus(1 / r, problem.part(i).adjoint(w.multiplier()))));
    return of(problem, w, answers, theta);
  }

  /** Relaxes x and λ, and with them Ax. */
  Step relax(Iterate w, Vec multiplier, double gamma, Vec slack) {
    List<Vec> images = problem.each(i -> problem.part(i).pooled(answers.get(i).u()));
    return new Step(
        answers,
        multiplier,
        w.toward(new Iterate(Minimizer.points(answers), images, multiplier), gamma),
        slack);
  }
}
