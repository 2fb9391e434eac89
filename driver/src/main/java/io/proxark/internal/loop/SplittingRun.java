package io.proxark.internal.loop;

import static java.util.Objects.requireNonNull;

import io.proxark.control.Options;
import io.proxark.control.Status;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.method.Method;
import io.proxark.internal.method.Step;
import io.proxark.internal.round.BlockFiles;
import io.proxark.internal.splitting.Iterate;
import io.proxark.internal.splitting.IterateFiles;
import io.proxark.internal.splitting.Splitting;
import io.proxark.internal.splitting.Square;
import io.proxark.internal.splitting.Vec;
import java.util.List;
import java.util.Map;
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
  private static final String PROGRESS = "steps and penalty";
  private static final int DEFAULT_LIMIT = 200_000;
  private static final int ANDERSON_MEMORY = 10;
  private static final int ANDERSON_PATIENCE = 1000;

  /** A new penalty costs Anderson its history, so a smaller change is not made. */
  private static final double WORTH_A_RESET = 1.5;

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
      Setup<S> setup = fresh.get();
      state = new State(setup, setup.start(), 1, null);
    }
    return state.advance(steps);
  }

  @Override
  public void save(Map<String, double[]> saved, BlockFiles files) {
    State now = requireNonNull(state);
    saved.put(PROGRESS, new double[] {now.taken, now.balancer.total()});
    new IterateFiles(now.problem, saved, files)
        .write(now.average == null ? List.of(now.from) : List.of(now.from, now.average));
  }

  /** The history of the acceleration is not kept; it builds up again in a few steps. */
  @Override
  public void resume(Map<String, double[]> saved, BlockFiles files) {
    Setup<S> setup = fresh.get();
    double[] progress = requireNonNull(saved.get(PROGRESS));
    List<Iterate> points =
        new IterateFiles(setup.problem(), saved, files).read(options.average() ? 2 : 1);
    state = new State(setup, points.get(0), progress[1], options.average() ? points.get(1) : null);
    state.taken = (int) progress[0];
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

  /**
   * An entry of the history is about ten constraint vectors; it gets a quarter of the heap at most.
   */
  private static int memory(Splitting problem) {
    double entry = 10.0 * Double.BYTES * problem.constraints();
    return (int) Vectors.clamp(Runtime.getRuntime().maxMemory() / 4.0 / entry, 1, ANDERSON_MEMORY);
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

    State(Setup<S> setup, Iterate first, double factor, @Nullable Iterate mean) {
      average = mean;
      problem = setup.problem();
      certifier = setup.certifier();
      method = factor == 1 ? setup.method() : setup.method().rebalanced(factor);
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
                : new Anderson(problem, memory(problem));
      }
      Iterate start = problem.store(first);
      balancer = new Balancer(start, factor);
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
      List<Square> terms = method.norm(step.next().minus(w)).stream().map(Square::stored).toList();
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
      if (accelerator instanceof Anderson && taken >= ANDERSON_PATIENCE) {
        accelerator = new Halpern(method.relaxation());
      } else if (accelerator != null && accelerator.invitesRebalancing()) {
        double factor =
            balancer.factor(method, next, accelerator instanceof Anderson ? WORTH_A_RESET : 1);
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
