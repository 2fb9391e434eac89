package io.proxark.internal.method;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Minimizer;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Vec;
import java.util.List;

/** ADMM's sweep over three blocks, made convergent by one of three corrections: He's note D. */
record CorrectedAdmm(int variant, double nu) implements Corrected.Scheme {
  static Method of(Splitting problem, Parameters given) {
    double variant = given.get("variant", 1);
    require(
        variant == 1 || variant == 2 || variant == 3,
        "corrected-admm has the variants 1, 2 and 3, not {}",
        variant);
    double nu = given.below("nu", variant == 1 ? 0.9 : variant == 2 ? 0.1 : 0.75, 1);
    return Corrected.of(problem, new CorrectedAdmm((int) variant, nu), given.beta());
  }

  @Override
  public int first() {
    return 1;
  }

  @Override
  public Step predict(Splitting problem, Iterate w, double beta) {
    List<Minimizer> answers = Admm.sweep(problem, w, beta, problem.residual(w.u()));
    Vec residual = problem.residual(List.of(answers.get(0).u(), w.u(1), w.u(2)));
    return new Step(answers, w.multiplier().plus(-beta, residual), w);
  }

  @Override
  public DenseMatrix q(double beta) {
    return DenseMatrix.of(new double[][] {{beta, 0, 0}, {beta, beta, 0}, {-1, -1, 1 / beta}});
  }

  @Override
  public DenseMatrix d(double beta) {
    DenseMatrix diagonal =
        DenseMatrix.of(3, 3, (i, j) -> i != j ? 0 : i < 2 ? nu * beta : 1 / beta);
    DenseMatrix sum = Correction.symmetrized(q(beta));
    return switch (variant) {
      case 1 -> diagonal;
      case 2 -> sum.plus(-1, diagonal);
      default -> DenseMatrix.zeros(3, 3).plus(nu, sum);
    };
  }
}
