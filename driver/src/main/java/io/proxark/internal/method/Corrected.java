package io.proxark.internal.method;

import io.proxark.internal.linalg.DenseMatrix;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Square;
import io.proxark.internal.splitting.Vec;
import java.util.List;

/**
 * A prediction under a {@link Correction}. The state is v = (u_first, …, u_K, λ); blocks before
 * {@code first} are recomputed in every prediction.
 */
record Corrected(Splitting problem, Scheme scheme, double beta, Correction correction)
    implements Method {
  /** A prediction with its kernel Q and a choice of D, for any penalty β. */
  interface Scheme {
    /** The first part whose u belongs to the state. */
    int first();

    /** The answers and λ̃, as a step that does not move. */
    Step predict(Splitting problem, Iterate w, double beta);

    DenseMatrix q(double beta);

    DenseMatrix d(double beta);
  }

  static Method of(Splitting problem, Scheme scheme, double beta) {
    return new Corrected(problem, scheme, beta, Correction.of(scheme.q(beta), scheme.d(beta)));
  }

  @Override
  public Step step(Iterate w) {
    Step prediction = scheme.predict(problem, w, beta);
    List<Vec> v = correction.apply(state(w), state(prediction.predictor()));
    List<Vec> u = problem.each(i -> i < scheme.first() ? w.u(i) : v.get(i - scheme.first()));
    return new Step(
        prediction.answers(), prediction.multiplier(), Iterate.ofImages(u, v.get(v.size() - 1)));
  }

  private List<Vec> state(Iterate w) {
    List<Vec> v = problem.each(i -> problem.part(i).total(w.u(i)));
    v.add(w.multiplier());
    return v.subList(scheme.first(), v.size());
  }

  @Override
  public List<Square> norm(Iterate d) {
    return correction.norm(state(d)).stream().map(vector -> problem.square(1, vector)).toList();
  }

  @Override
  public Method rebalanced(double factor) {
    return of(problem, scheme, factor * beta);
  }
}
