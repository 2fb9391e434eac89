package io.proxark.internal.route;

import io.proxark.internal.function.CoefficientPenalty;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Iteration;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.newton.Point;
import io.proxark.internal.objective.Estimation;
import io.proxark.internal.objective.Objective;
import io.proxark.internal.round.BlockFiles;
import java.util.Arrays;
import java.util.Map;

/**
 * Runs an {@link Estimation} in the loop. At each of its trials it fits the model roughly, from the
 * last fit. A solution is the θ that was found, and then the model.
 */
final class Search implements Iteration<double[]> {
  private static final String STATE = "strengths and model";

  /** The search ends once nothing would change by this share. */
  private static final double TOLERANCE = 1e-3;

  private static final int DEFAULT_LIMIT = 100;

  /** Each fit shrinks the residual that the change of θ has caused by this factor. */
  private static final double ACCURACY = 1e-3;

  private static final int MOST_NEWTON_STEPS = 50;

  private final Fitter fitter;
  private final Estimation estimation;
  private final CoefficientPenalty shared;
  private double[] x;
  private int steps;

  Search(Fitter fitter, Estimation estimation, CoefficientPenalty shared, double[] start) {
    this.fitter = fitter;
    this.estimation = estimation;
    this.shared = shared;
    this.x = start;
  }

  Outcome<double[]> run() {
    Loop loop = fitter.loop();
    loop.identify("blocks", fitter.engine().blocks());
    Outcome<double[]> outcome =
        loop.recall(earlier -> {}).orElseGet(() -> loop.remember(loop.search(this, TOLERANCE)));
    loop.announce("");
    return outcome;
  }

  @Override
  public Candidate<double[]> advance(int asked) {
    fitter.loop().announce("estimating " + estimation.subject() + ", step " + ++steps);
    if (steps == 1) {
      estimation.begin(x, estimation.trial().penalty(shared));
    }
    Objective trial = estimation.trial();
    CoefficientPenalty penalty = trial.penalty(shared);
    NewtonRoute route = new NewtonRoute(fitter.with(trial), null);
    route.startFrom(x);
    Point point = route.settle(penalty, ACCURACY, MOST_NEWTON_STEPS);
    double objective = point.duality().objective() + penalty.value(point.x());
    if (fitter.loop().interruption() != null) {
      x = point.x();
      return new Candidate<>(
          Vectors.concat(estimation.found(), x), new Certificate(objective, 1, 0, 0));
    }
    double change = estimation.advance(point, penalty);
    x = estimation.carried(point.x());
    return new Candidate<>(
        Vectors.concat(estimation.found(), x), new Certificate(objective, change, 0, 0));
  }

  @Override
  public int taken(int asked) {
    return 1;
  }

  @Override
  public boolean solutionsLast() {
    return false;
  }

  @Override
  public int defaultLimit() {
    return DEFAULT_LIMIT;
  }

  /** The blocks keep nothing that it needs. */
  @Override
  public void restart() {}

  @Override
  public void save(Map<String, double[]> state, BlockFiles files) {
    state.put(STATE, Vectors.concat(estimation.state(), x));
  }

  @Override
  public void resume(Map<String, double[]> state, BlockFiles files) {
    double[] saved = state.get(STATE);
    if (saved != null) {
      estimation.resume(Arrays.copyOf(saved, saved.length - x.length));
      x = Arrays.copyOfRange(saved, saved.length - x.length, saved.length);
    }
  }
}
