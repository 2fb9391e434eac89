package io.proxark.internal.method;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Minimizer;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Vec;
import java.util.List;

/** A Gauss-Seidel prediction for K blocks, corrected with D = α(Qᵀ + Q): He's note E. */
record GeneralizedPpa(int blocks, double alpha) implements Corrected.Scheme {
  static Method of(Splitting problem, Parameters given) {
    return Corrected.of(
        problem, new GeneralizedPpa(problem.blocks(), given.below("alpha", 0.75, 1)), given.beta());
  }

  @Override
  public int first() {
    return 0;
  }

  @Override
  public Step predict(Splitting problem, Iterate w, double beta) {
    List<Minimizer> answers = Admm.sweep(problem, w, beta, Vec.ZERO);
    return new Step(
        answers, w.multiplier().plus(-beta, problem.residual(Minimizer.images(answers))), w);
  }

  @Override
  public DenseMatrix q(double beta) {
    return DenseMatrix.of(
        blocks + 1,
        blocks + 1,
        (i, j) -> j == blocks ? (i == blocks ? 1 / beta : 1) : j <= i && i < blocks ? beta : 0);
  }

  @Override
  public DenseMatrix d(double beta) {
    return DenseMatrix.zeros(blocks + 1, blocks + 1).plus(alpha, Correction.symmetrized(q(beta)));
  }
}
