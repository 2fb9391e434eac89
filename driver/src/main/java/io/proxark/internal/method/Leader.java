package io.proxark.internal.method;

import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Minimizer;
import io.proxark.internal.splitting.Part;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Vec;

/** The step that many methods begin with: the first block on the augmented Lagrangian, then λ̃. */
record Leader(Minimizer answer, Vec multiplier) {
  static Leader of(Splitting problem, Iterate w, double beta) {
    Part first = problem.part(0);
    Vec others = problem.residual(w.u()).minus(first.total(w.u(0)));
    Minimizer answer = first.solve(beta, w.multiplier().times(1 / beta).minus(others));
    return new Leader(answer, w.multiplier().plus(-beta, others.plus(first.total(answer.u()))));
  }
}
