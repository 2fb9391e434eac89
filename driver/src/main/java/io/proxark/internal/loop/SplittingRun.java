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
  public static final int DEFAULT_LIMIT = 200_000;
  private static final int ANDERSON_MEMORY = 10;
  private static final int ANDERSON_PATIENCE = 1000;

  /** See {@link Tuning#ANDERSON_FROM_ESTIMATE}. */
  private static final int FIRST_STEPS = 2;

  /**
   * See {@link Tuning#CONTINUATION}. A large penalty settles the small entries of the multiplier,
   * but freezes the iterate, so after each cycle it is small again. The plain steps end in
   * mid-cycle.
   */
  private static final double GROWTH = 1.3;

  private static final int CYCLE = 30;
  private static final int PLAIN_STEPS = 70;

  /** A new penalty costs Anderson its history, so a smaller change is not made. */
  private static final double WORTH_A_RESET = 1.5;

  private static final double DIVERGED_GROWTH = 1e12;

  private final Formulation<S> formulation;
  private final Options options;
  private final Tuning preferred;
  private @Nullable State state;

  public SplittingRun(Formulation<S> formulation, Tuning preferred, Options options) {
    this.formulation = formulation;
    this.preferred = preferred;
    this.options = options;
  }

  @Override
  public Candidate<S> advance(int steps) {
    if (state == null) {
      Formulation.Instance<S> setup = formulation.start();
      state = new State(setup, setup.start(), 1, null);
    }
    return state.advance(steps);
  }

  @Override
  public void save(Map<String, double[]> saved, BlockFiles files) {
    State now = requireNonNull(state);
    saved.put(PROGRESS, new double[] {now.taken, now.balancer.total()});
    if (formulation.save(saved)) {
      return;
    }
    new IterateFiles(now.problem, saved, files)
        .write(now.average == null ? List.of(now.from) : List.of(now.from, now.average));
  }

  /** The history of the acceleration is not kept; it builds up again in a few steps. */
  @Override
  public void resume(Map<String, double[]> saved, BlockFiles files) {
    if (formulation.resume(saved, files)) {
      return;
    }
    Formulation.Instance<S> setup = formulation.start();
    double[] progress = requireNonNull(saved.get(PROGRESS));
    List<Iterate> points =
        new IterateFiles(setup.problem(), saved, files).read(options.average() ? 2 : 1);
    state = new State(setup, points.get(0), progress[1], options.average() ? points.get(1) : null);
    state.taken = (int) progress[0];
  }

  @Override
  public boolean solutionsLast() {
    return false;
  }

  @Override
  public boolean certifiesDearly() {
    return formulation.certifiesDearly();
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
  private int memory(Splitting problem) {
    double entry = 10.0 * Double.BYTES * problem.constraints();
    return (int)
        Vectors.clamp(
            Runtime.getRuntime().maxMemory() / 4.0 / entry,
            1,
            Math.min(ANDERSON_MEMORY, formulation.longestHistory()));
  }

  private final class State {
    private Splitting problem;
    private Certifier<S> certifier;
    private Balancer balancer;
    private Method method;
    private @Nullable Accelerator accelerator;
    private @Nullable Iterate average;
    private @Nullable Supplier<Iterate> lastError;
    private int taken;
    private int adopted;

    /** The step that has been computed but not yet taken, and what follows from it. */
    private Step ahead;

    private boolean waiting;
    private Iterate from;

    private Supplier<Iterate> following;
    private double firstResidual;
    private double residual;

    State(Formulation.Instance<S> setup, Iterate first, double factor, @Nullable Iterate mean) {
      average = mean;
      if (!setup.method().converges()) {
        options
            .warnings()
            .accept(
                "this method has no proof of convergence for this problem, and may diverge;"
                    + " parallel-ppa and cppa have one");
      }
      adopt(setup, first, factor);
      predict(from);
    }

    /** Takes a form up with no history. */
    private void adopt(Formulation.Instance<S> setup, Iterate first, double factor) {
      problem = setup.problem();
      certifier = setup.certifier();
      method = factor == 1 ? setup.method() : setup.method().rebalanced(factor);
      accelerator = null;
      if (isTuned() && preferred != Tuning.CONTINUATION) {
        accelerator =
            preferred == Tuning.HALPERN
                ? new Halpern(method.relaxation())
                : new Anderson(problem, memory(problem));
      }
      from = problem.store(first);
      balancer = new Balancer(from, factor);
      adopted = taken;
      firstResidual = Double.NaN;
    }

    private boolean isTuned() {
      return method.takesAcceleration() && !options.plain();
    }

    Candidate<S> advance(int steps) {
      for (int k = 1; ; k++) {
        if (waiting) {
          predict(from);
        }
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
        Iterate next = tuned(problem.store(following.get()));
        Supplier<Candidate<S>> assessment = k == steps || diverged ? certifier.assess(step) : null;
        release(next, step);
        // A step of many rounds gains nothing by sharing one, and may never be needed.
        waiting = method.tunesItself();
        if (waiting) {
          from = next;
        } else if (!diverged) {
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
      boolean measures =
          accelerator != null || preferred != Tuning.CONTINUATION || !method.converges();
      List<Square> terms =
          measures
              ? method.norm(step.next().minus(w)).stream().map(Square::stored).toList()
              : List.of();
      DoubleSupplier squared = Square.inner(terms, terms);
      DoubleFunction<Iterate> choice =
          accelerator == null ? norm -> step.next() : accelerator.observe(w, step.next(), terms);
      if (measures) {
        problem.workspace().flush();
      }
      double norm = Math.sqrt(Math.abs(squared.getAsDouble()));
      ahead = step;
      method = step.successor() == null || options.plain() ? method : step.successor();
      from = w;
      residual = norm;
      firstResidual = Double.isNaN(firstResidual) ? norm : firstResidual;
      following = () -> choice.apply(norm);
    }

    private Iterate tuned(Iterate next) {
      Optional<Formulation.Instance<S>> renewed = formulation.renew(next);
      if (renewed.isPresent()) {
        adopt(renewed.get(), renewed.get().start(), balancer.total());
        return from;
      }
      if (accelerator == null && isTuned() && taken >= PLAIN_STEPS) {
        accelerator = new Anderson(problem, memory(problem));
        balancer = new Balancer(next, balancer.total());
        firstResidual = Double.NaN;
      } else if (accelerator == null && isTuned()) {
        double factor = Math.pow(GROWTH, taken % CYCLE == 0 ? 1 - CYCLE : 1);
        method = method.rebalanced(factor);
        balancer = new Balancer(next, factor * balancer.total());
      }
      if (preferred == Tuning.ANDERSON_FROM_ESTIMATE && taken == FIRST_STEPS) {
        balancer = new Balancer(next, balancer.total());
      }
      if (accelerator instanceof Anderson && taken - adopted >= ANDERSON_PATIENCE) {
        accelerator = new Halpern(method.relaxation());
      } else if (accelerator != null
          && !formulation.isRenewing()
          && accelerator.invitesRebalancing()) {
        double factor =
            balancer.factor(method, next, accelerator instanceof Anderson ? WORTH_A_RESET : 1);
        if (factor != 1) {
          method = method.rebalanced(factor);
          accelerator.reset();
        }
      }
      return next;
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
