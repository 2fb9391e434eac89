package io.proxark.internal.method;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Minimizer;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Square;
import io.proxark.internal.splitting.Vec;
import java.util.List;

/**
 * GR-PPA: Bai, Li, Dai and Li, Algorithm 2.1. The first block leads and the others follow in
 * parallel; with τ = ε they need not wait for it. The state holds our λ, not the paper's λ̄.
 *
 * @param sigma one value for each part
 */
record GrPpa(Splitting problem, double[] sigma, double s, double tau, double epsilon, double gamma)
    implements Method {
  private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

  static Method of(Splitting problem, Parameters given) {
    int k = problem.blocks();
    double s = given.positive("s", 1);
    double tau = given.positive("tau", GOLDEN);
    double epsilon = given.get("epsilon", tau);
    double first = (1 + (k - 1) * tau * Math.abs(epsilon)) / s;
    double others = (1 + (k - 2) * tau * tau + tau * Math.abs(epsilon)) / s;
    double[] values =
        given.all("sigma", Vectors.of(k, i -> (i == 0 ? first : others) + 0.01 * tau * tau / s));
    require(
        values.length == 1 || values.length == k,
        "gr-ppa takes one sigma, or one for each of the {} blocks, not {}",
        k,
        values.length);
    double[] sigma =
        Vectors.of(problem.parts().size(), i -> values[Math.min(i, values.length - 1)]);
    given.check(
        sigma[0] > first, "sigma_1 > (1 + (K - 1) tau |epsilon|)/s", "sigma_1", sigma[0], first);
    for (int i = 1; i < sigma.length; i++) {
      given.check(
          sigma[i] > others,
          "sigma_i > (1 + (K - 2) tau^2 + tau |epsilon|)/s",
          "sigma_" + (i + 1),
          sigma[i],
          others);
    }
    return new GrPpa(problem, sigma, s, tau, epsilon, given.gamma());
  }

  @Override
  public Step step(Iterate w) {
    Vec r = problem.residual(w.u());
    Vec bar = w.multiplier().times(1 / tau).plus(-(tau + epsilon) / s, r);
    Minimizer first = solve(0, w, bar);
    Vec move = problem.part(0).total(first.u().minus(w.u(0)));
    Vec halfway = bar.plus(-(tau - epsilon) / s, r.plus(2, move));
    List<Minimizer> answers = problem.each(i -> i == 0 ? first : solve(i, w, halfway));
    Vec predicted = problem.residual(Minimizer.images(answers));
    Vec predictedBar =
        bar.plus(-(tau + epsilon) / s, predicted.minus(r))
            .plus(-(tau - epsilon) / s, move)
            .plus(-tau / s, r);
    return Step.relaxing(
        w, answers, predictedBar.plus((tau + epsilon) / s, predicted).times(tau), gamma);
  }

  private Minimizer solve(int i, Iterate w, Vec bar) {
    double sigmaBar = sigma[i] + (tau * tau - 1) / s;
    return problem.part(i).solve(sigmaBar, w.u(i).plus(tau / sigmaBar, bar));
  }

  /** The paper's G, (2.6), with the square completed. */
  @Override
  public List<Square> norm(Iterate d) {
    List<Square> terms =
        problem.each(
            i ->
                problem
                    .part(i)
                    .square(sigma[i] + (Math.pow(i == 0 ? epsilon : tau, 2) - 1) / s, d.u(i)));
    Vec coupled =
        problem.total(d.u()).times(tau).plus(epsilon - tau, problem.part(0).total(d.u(0)));
    terms.add(problem.square(s, d.multiplier().times(1 / tau).plus(-1 / s, coupled)));
    terms.add(problem.square(-1 / s, coupled));
    return terms;
  }

  @Override
  public Method rebalanced(double factor) {
    return new GrPpa(problem, Vectors.times(factor, sigma), s / factor, tau, epsilon, gamma);
  }

  @Override
  public double relaxation() {
    return gamma;
  }
}
