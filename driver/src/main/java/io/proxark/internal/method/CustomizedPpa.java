package io.proxark.internal.method;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Square;
import io.proxark.internal.splitting.Vec;
import io.proxark.spi.ConvexFunction;
import java.util.List;

/**
 * The customized PPA for min max f(x) − λᵀAx − g(λ): Gu, He and Yuan, Algorithm 9.1. With g = −bᵀλ
 * it is their Algorithm 6.2. θ = 1 is the PPA; a smaller θ gives the Chambolle-Pock family.
 */
record CustomizedPpa(Splitting problem, double r, double s, double gamma, double theta)
    implements Method {
  /** The estimate of ‖AᵀA‖ comes from below. */
  static final double NORM_MARGIN = 1.004;

  static Method of(Splitting problem, Parameters given) {
    double norm = problem.squaredNorm(problem.parts());
    double product = norm > 0 ? NORM_MARGIN * norm : 1;
    double r =
        given.positive("r", given.has("s") ? product / given.positive("s", 1) : Math.sqrt(product));
    double s = given.positive("s", product / r);
    given.check(r * s > norm, "r s > ||A'A||", "r s", r * s, norm);
    double theta = given.get("theta", 1);
    require(theta >= 0 && theta <= 1, "saddle-ppa needs 0 <= theta <= 1, but theta = {}", theta);
    return new CustomizedPpa(
        problem, r, s, theta == 1 ? given.gamma() : given.below("gamma", 1, 2), theta);
  }

  @Override
  public Step step(Iterate w) {
    Extrapolation primal = Extrapolation.ofProx(problem, w, r, theta);
    Vec centre = w.multiplier().plus(-1 / s, primal.image());
    ConvexFunction g = problem.dual();
    Vec multiplier =
        g == null ? centre.plus(1 / s, problem.b()) : problem.onDriver(centre, v -> g.prox(s, v));
    return primal.relax(w, multiplier, gamma, multiplier.minus(centre).times(s));
  }

  @Override
  public List<Square> norm(Iterate d) {
    List<Square> terms = problem.each(i -> problem.part(i).square(r, d.x(i)));
    Vec image = problem.total(d.u());
    terms.add(problem.square(s, d.multiplier().plus(1 / s, image)));
    terms.add(problem.square(-1 / s, image));
    return terms;
  }

  @Override
  public Method rebalanced(double factor) {
    return new CustomizedPpa(problem, factor * r, s / factor, gamma, theta);
  }

  @Override
  public double relaxation() {
    return gamma;
  }

  @Override
  public boolean converges() {
    return theta == 1;
  }
}
