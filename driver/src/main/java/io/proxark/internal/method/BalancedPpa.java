package io.proxark.internal.method;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.linalg.Cholesky;
import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Square;
import io.proxark.internal.splitting.Vec;
import java.util.List;

/**
 * The balanced PPA: He's note B, (5.5). Blocks need only their prox, and the multiplier's step
 * solves with AAᵀ/r + δI = L Lᵀ/r, so the conditioning of A's rows does not matter.
 *
 * @param factor L, of AAᵀ + rδI. Rebalancing keeps rδ, so it is factored once.
 */
record BalancedPpa(Splitting problem, double r, double gamma, Cholesky factor, DenseMatrix upper)
    implements Method {
  static final int MOST_CONSTRAINTS = 10_000;

  static Method of(Splitting problem, Parameters given) {
    int m = problem.constraints();
    require(
        m <= MOST_CONSTRAINTS,
        "balanced-ppa factors a matrix of order {}, and its limit is {}; use cppa",
        m,
        MOST_CONSTRAINTS);
    Checks.fitsInMemory("balanced-ppa's matrix of order " + m, 6.0 * m * m);
    double r = given.positive("r", 1);
    double gamma = given.gamma();
    DenseMatrix gram = problem.outerGram();
    double size = Vectors.maxAbs(gram.diagonal());
    double delta = given.positive("delta", 1e-8 * (size > 0 ? size : 1) / r);
    Cholesky factor = Cholesky.ofSemidefinite(gram.shifted(r * delta));
    return new BalancedPpa(problem, r, gamma, factor, factor.upper());
  }

  @Override
  public Step step(Iterate w) {
    Extrapolation primal = Extrapolation.ofProx(problem, w, r, 1);
    Vec multiplier =
        w.multiplier().plus(-r, problem.onDriver(primal.image().minus(problem.b()), factor::solve));
    return primal.relax(w, multiplier, gamma, Vec.ZERO);
  }

  @Override
  public List<Square> norm(Iterate d) {
    List<Square> terms = problem.each(i -> problem.part(i).square(r, d.x(i)));
    Vec image = problem.onDriver(problem.total(d.u()), factor::solveLower);
    terms.add(problem.square(1 / r, problem.onDriver(d.multiplier(), upper::apply).plus(r, image)));
    terms.add(problem.square(-r, image));
    return terms;
  }

  @Override
  public Method rebalanced(double multiple) {
    return new BalancedPpa(problem, multiple * r, gamma, factor, upper);
  }

  @Override
  public double relaxation() {
    return gamma;
  }
}
