package io.proxark.internal.loop;

import static java.util.Objects.requireNonNull;
import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.method.Method;
import io.proxark.internal.method.Step;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Square;
import io.proxark.internal.splitting.Vec;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Drives a {@link Method}, with its tuning. It keeps one step ahead, so that the certificate of a
 * step shares a round with the step after it.
 */
public final class SplittingRun<S> implements Iteration<S> {
  private static final int DEFAULT_LIMIT = 200_000;
  private static final int ANDERSON_MEMORY = 10;
  private static final int ANDERSON_PATIENCE = 1000;
  private static final double DIVERGED_GROWTH = 1e12;

  /** A problem with a method on it. The start is a point of the full form, with x and u. */
  public record Setup<S>(Splitting problem, Method method, Iterate start, Certifier<S> certifier) {}

  private final Supplier<Setup<S>> fresh;
  private final Options options;
  private final Tuning preferred;
  private @Nullable State state;

  /** The supplier must reset the engine, since it is called again to restart. */
  public SplittingRun(Supplier<Setup<S>> fresh, Tuning preferred, Options options) {
    this.fresh = fresh;
    this.preferred = preferred;
    this.options = options;
  }

  @Override
  public Candidate<S> advance(int steps) {
    if (state == null) {
      state = new State(fresh.get());
    }
    return state.advance(steps);
  }

  @Override
  public boolean solutionsLast() {
    return state != null && state.certifier.solutionsLast();
  }

  @Override
  public int defaultLimit() {
    return DEFAULT_LIMIT;
  }

  @Override
  public void restart() {
    state = null;
  }

  /** The average of the predictors so far, if the options asked for it. */
  public Optional<Iterate> average() {
    return Optional.ofNullable(state == null ? null : state.average);
  }

  /** w − w̃ of the last step. Only what the driver tracks of it can still be read. */
  public Iterate lastPredictionError() {
    return requireNonNull(requireNonNull(state).lastError).get();
  }

  private final class State {
    private final Splitting problem;
    private final Certifier<S> certifier;
    private final Balancer balancer;
    private Method method;
    private @Nullable Accelerator accelerator;
    private @Nullable Iterate average;
    private @Nullable Supplier<Iterate> lastError;
    private int taken;

    /** The step that has been computed but not yet taken, and what follows from it. */
    private Step ahead;

    private Iterate from;

    private Supplier<Iterate> following;
    private double firstResidual;
    private double residual;

    State(Setup<S> setup) {
      problem = setup.problem();
      certifier = setup.certifier();
      method = setup.method();
      if (!method.converges()) {
        options
            .warnings()
            .accept(
                "this method has no proof of convergence for this problem, and may diverge;"
                    + " parallel-ppa and cppa have one");
      } else if (!options.plain()) {
        accelerator =
            preferred == Tuning.HALPERN
                ? new Halpern(method.relaxation())
                : new Anderson(problem, ANDERSON_MEMORY);
      }
      Iterate start = problem.store(setup.start());
      balancer = new Balancer(start);
      predict(start);
      firstResidual = residual;
    }

    Candidate<S> advance(int steps) {
      for (int k = 1; ; k++) {
        Step step = ahead;
        Iterate w = from;
        lastError = () -> w.minus(step.predictor());
        taken++;
        if (options.average()) {
          average =
              problem.store(
                  average == null
                      ? step.predictor()
                      : average.toward(step.predictor(), 1.0 / taken));
        }
        boolean diverged =
            !(residual <= DIVERGED_GROWTH * firstResidual)
                && !(firstResidual == 0 && Double.isFinite(residual));
        Iterate next = problem.store(following.get());
        tune(next);
        Supplier<Candidate<S>> assessment = k == steps || diverged ? certifier.assess(step) : null;
        release(next, step);
        if (!diverged) {
          predict(next);
        }
        if (assessment != null) {
          Candidate<S> candidate = assessment.get();
          return diverged
              ? new Candidate<>(
                  candidate.solution(), candidate.certificate().withVerdict(Status.DIVERGED))
              : candidate;
        }
      }
    }

    /** One round: the subproblems, Σ A_i x̃_i, and all inner products. */
    private void predict(Iterate w) {
      Step step = method.step(w);
      List<Square> terms = method.norm(step.next().minus(w));
      DoubleSupplier squared = Square.inner(terms, terms);
      DoubleFunction<Iterate> choice =
          accelerator == null ? norm -> step.next() : accelerator.observe(w, step.next(), terms);
      problem.workspace().flush();
      double norm = Math.sqrt(Math.abs(squared.getAsDouble()));
      ahead = step;
      from = w;
      residual = norm;
      following = () -> choice.apply(norm);
    }

    private void tune(Iterate next) {
      if (accelerator instanceof Anderson && taken == ANDERSON_PATIENCE) {
        accelerator = new Halpern(method.relaxation());
      } else if (accelerator != null && accelerator.invitesRebalancing()) {
        double factor = balancer.factor(method, next, accelerator instanceof Anderson ? 1.5 : 1);
        if (factor != 1) {
          method = method.rebalanced(factor);
          accelerator.reset();
        }
      }
    }

    private void release(Iterate next, Step step) {
      List<Vec> live = next.vectors();
      live.addAll(step.vectors());
      live.addAll(certifier.retained());
      live.addAll(balancer.retained());
      live.addAll(accelerator == null ? List.of() : accelerator.retained());
      live.addAll(average == null ? List.of() : average.vectors());
      problem.parts().forEach(part -> live.add(part.latest()));
      problem.workspace().keepOnly(live);
    }
  }
}
