package io.proxark.internal.survival;

import io.proxark.internal.linalg.Columns;
import io.proxark.internal.linalg.Gram;
import io.proxark.internal.linalg.Matrix;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.newton.HessianRequest;
import java.util.Arrays;

/**
 * The Hessian is Σ over the events of the covariance of x among those at risk. Welford's update
 * splits that into one square for each row, as it joins those who outlast it, so a sample of the
 * rows is positive semidefinite too.
 */
final class CoxHessian {
  private CoxHessian() {}

  /** The hazards are those of {@link RiskSets#cumulative}, with each event's own share. */
  static double[] of(RiskSets sets, double[] hazards, HessianRequest request) {
    int[] columns = request.variables();
    if (sets.hasEntries()) {
      return byMoments(sets, hazards, columns);
    }
    double[] risks = sets.risks;
    Gram gram = new Gram(columns.length);
    Matrix.RowReader reader = sets.block.features().reader(new Columns(columns));
    int[] all = Columns.all(columns.length).indices();
    int[] positions = new int[columns.length];
    double[] values = new double[columns.length];
    double[] deviation = new double[columns.length];
    Pool atRisk = new Pool(sets.carried(columns.length + 1));
    Pool events = new Pool(new double[columns.length + 1]);
    sets.forEach(
        tie -> {
          atRisk.scale(tie.kept);
          boolean shared = tie.first[1] > 0;
          double earlier = 0;
          for (int row = tie.from; row < tie.to; row++) {
            Pool pool = shared && sets.isEvent(row) ? events : atRisk;
            earlier = sets.isEvent(row) ? hazards[row] - tie.first[0] + tie.first[1] : earlier;
            int count = reader.read(row, positions, values);
            if (pool.risk > 0 && HessianRequest.isSampled(row, request.stride())) {
              Arrays.setAll(deviation, j -> -pool.moments[j] / pool.risk);
              Pool.add(1, positions, values, count, deviation);
              double share = pool.risk / (pool.risk + risks[row]);
              gram.add(request.stride() * hazards[row] * risks[row] * share, deviation, 0, all);
            }
            pool.add(risks[row], positions, values, count);
          }
          if (shared) {
            // Efron's events count in part, so they are pooled apart and then join as one.
            double hazard = earlier / (atRisk.risk + events.risk) + tie.second[0] - tie.second[1];
            gram.add(
                Math.max(0, hazard * atRisk.risk * events.risk),
                Vectors.minus(atRisk.mean(), events.mean()),
                0,
                all);
            atRisk.absorb(events);
          }
        });
    return gram.matrix().values();
  }

  /**
   * Welford's update cannot take rows out, so with entries it is second moments less squared means.
   */
  private static double[] byMoments(RiskSets sets, double[] hazards, int[] columns) {
    Gram more = new Gram(columns.length);
    Gram less = new Gram(columns.length);
    Matrix.RowReader reader = sets.block.features().reader(new Columns(columns));
    int[] all = Columns.all(columns.length).indices();
    int[] positions = new int[columns.length];
    double[] values = new double[columns.length];
    Pool atRisk = new Pool(sets.carried(columns.length + 1));
    Pool events = new Pool(new double[columns.length + 1]);
    sets.forEach(
        tie -> {
          atRisk.scale(tie.kept);
          events.scale(0);
          for (int row = tie.from; row < tie.to; row++) {
            int count = reader.read(row, positions, values);
            double expected = sets.risks[row] * hazards[row];
            (expected > 0 ? more : less).add(Math.abs(expected), positions, values, count);
            atRisk.add(sets.risks[row], positions, values, count);
            events.add(sets.isEvent(row) ? sets.risks[row] : 0, positions, values, count);
          }
          if (tie.events > 0) {
            double share = tie.second[1] / tie.second[0];
            less.add(tie.second[0], Vectors.plus(atRisk.moments, -share, events.moments), 0, all);
            less.add(Math.max(0, tie.second[2] - share * tie.second[1]), events.moments, 0, all);
          }
        });
    return more.matrix().plus(-1, less.matrix()).values();
  }
}
