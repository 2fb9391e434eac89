package io.proxark.internal.loop;

import static java.util.Objects.requireNonNull;

import io.proxark.control.Options;
import io.proxark.control.Progress;
import io.proxark.control.Status;
import io.proxark.internal.engine.Meter;
import io.proxark.internal.engine.StateLostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The one loop: every model and method runs here. One loop may run several related problems. */
public final class Loop {
  /** Early iterations are all certified; later only one in ten, unless a listener wants each. */
  private static final int ALL_CERTIFIED_UNTIL = 200;

  private static final int LATER_STRIDE = 10;

  /**
   * No splitting gains a digit in a step, so one step for each digit that is left cannot overshoot
   * by much.
   */
  private static final int MOST_UNCERTIFIED = 4;

  private static final int LONGEST_HISTORY = 4096;
  private static final int MOST_RESTARTS = 5;
  private static final int ASIDE_LIMIT = 200;

  private final Options options;
  private final Meter meter;
  private final boolean certifiesAll;
  private final @Nullable Checkpoints checkpoints;
  private final long start = System.nanoTime();
  private int iterations;
  private Consumer<String> stages = stage -> {};

  /** The clock starts now. */
  public Loop(Options options, Meter meter, boolean certifiesAll) {
    this(options, meter, certifiesAll, null);
  }

  /** The same, saving its progress and going on from what was saved. */
  public Loop(
      Options options, Meter meter, boolean certifiesAll, @Nullable Checkpoints checkpoints) {
    this.checkpoints = checkpoints;
    this.options = options;
    this.meter = meter;
    this.certifiesAll = certifiesAll;
  }

  public Options options() {
    return options;
  }

  /** The iterations of all runs so far. */
  public int iterations() {
    return iterations;
  }

  public <S> Outcome<S> run(Iteration<S> iteration) {
    return run(
        iteration, options.maxIterations().orElse(iteration.defaultLimit()), options, checkpoints);
  }

  /**
   * A run that serves others. If it aims at a tighter tolerance, it does so for a while, and is
   * optimal if it meets the user's. It obeys every limit, but is neither shown nor saved.
   */
  public <S> Outcome<S> aside(Iteration<S> iteration, double tolerance) {
    Options quiet = options.withTolerance(tolerance).withListener(progress -> {});
    int limit = tolerance < options.tolerance() ? ASIDE_LIMIT : iteration.defaultLimit();
    Outcome<S> outcome = run(iteration, options.maxIterations().orElse(limit), quiet, null);
    Progress last = outcome.last();
    boolean enough = Math.max(last.gap(), last.dualResidual()) <= options.tolerance();
    return outcome.status() == Status.ITERATION_LIMIT && enough
        ? outcome.withStatus(Status.OPTIMAL)
        : outcome;
  }

  /**
   * Whether a run comes within an error, or the user's tolerance, in so many steps. It is not
   * saved.
   */
  public boolean reaches(Iteration<?> iteration, double error, int steps) {
    Options own = options.withTolerance(Math.max(error, options.tolerance()));
    return run(iteration, steps, own, null).status() == Status.OPTIMAL;
  }

  /** A run of no steps, for an iteration that can certify its start. */
  public <S> Outcome<S> atStart(Iteration<S> iteration) {
    Candidate<S> start = iteration.advance(0);
    Progress progress = progress(0, start.certificate());
    return new Outcome<>(
        requireNonNull(status(start.certificate(), options.tolerance(), true)),
        start.solution(),
        progress,
        List.of(progress));
  }

  /** A run in a series whose errors have a tolerance of their own. */
  public <S> Outcome<S> search(Iteration<S> iteration, double tolerance) {
    return run(
        iteration,
        options.maxIterations().orElse(iteration.defaultLimit()),
        options.withTolerance(tolerance),
        checkpoints);
  }

  /** Has the listener told which of a series of runs the progress belongs to. */
  public Loop withStages(Consumer<String> listener) {
    stages = listener;
    return this;
  }

  public void announce(String stage) {
    stages.accept(stage);
  }

  private <S> Outcome<S> run(
      Iteration<S> iteration, int limit, Options own, @Nullable Checkpoints saved) {
    List<Progress> history = new ArrayList<>();
    Candidate<S> best = null;
    int done = saved == null ? 0 : saved.resume(iteration);
    for (int restarts = 0; ; ) {
      // An iteration may have no round in which an engine would notice.
      if (Thread.currentThread().isInterrupted()) {
        throw new CancellationException("the solve was interrupted");
      }
      int steps = Math.min(stride(iteration, done, best, own), Math.max(1, limit - done));
      try {
        Candidate<S> latest = iteration.advance(steps);
        done += iteration.taken(steps);
        record(history, progress(done, latest.certificate()), own);
        Status status = status(latest.certificate(), own.tolerance(), done >= limit);
        boolean keepsEarlier =
            iteration.solutionsLast() && !options.plain() && latest.certificate().verdict() == null;
        if (best == null
            || !keepsEarlier
            || latest.certificate().error() <= best.certificate().error()) {
          best = latest;
        }
        if (saved != null
            && (status == Status.ITERATION_LIMIT
                || interruption() != null
                || (status == null && saved.isDue()))) {
          saved.save(iteration, done);
        }
        if (status != null) {
          iterations += done;
          return new Outcome<>(
              status, best.solution(), progress(done, best.certificate()), history);
        }
      } catch (StateLostException lost) {
        if (++restarts > MOST_RESTARTS) {
          throw lost;
        }
        options
            .warnings()
            .accept(lost.getMessage() + "; the method restarts from the driver's state");
        iteration.restart();
      }
    }
  }

  private int stride(Iteration<?> iteration, int done, @Nullable Candidate<?> best, Options own) {
    if (certifiesAll || done >= ALL_CERTIFIED_UNTIL) {
      return certifiesAll ? 1 : LATER_STRIDE;
    }
    double digits = best == null ? 0 : Math.log10(best.certificate().error() / own.tolerance());
    return iteration.certifiesDearly() && digits > 1 ? (int) Math.min(MOST_UNCERTIFIED, digits) : 1;
  }

  /** Begins the series of runs again, with nothing from checkpoints. */
  public void startOver() {
    if (checkpoints != null) {
      checkpoints.forget();
    }
  }

  /** Whether it has checkpoints. */
  public boolean saves() {
    return checkpoints != null;
  }

  /** Adds to what a checkpoint must agree with, before the first run. */
  public void identify(String name, Object value) {
    if (checkpoints != null) {
      checkpoints.identify(name, value.toString());
    }
  }

  /**
   * In a series of runs: the outcome of the next one, if a checkpoint has it and it is final. Any
   * solution that the checkpoint has for it is handed over as a start.
   */
  public Optional<Outcome<double[]>> recall(Consumer<double[]> start) {
    Optional<Outcome<double[]>> known =
        checkpoints == null
            ? Optional.empty()
            : checkpoints.recall(options.maxIterations().orElse(Integer.MAX_VALUE), start);
    iterations += known.map(outcome -> outcome.last().iteration()).orElse(0);
    return known;
  }

  /** In a series of runs: keeps an outcome for later checkpoints, unless the run could go on. */
  public Outcome<double[]> remember(Outcome<double[]> outcome) {
    if (checkpoints != null) {
      checkpoints.remember(outcome);
    }
    return outcome;
  }

  private @Nullable Status status(
      Certificate certificate, double tolerance, boolean lastIteration) {
    if (certificate.verdict() != null) {
      return certificate.verdict();
    }
    if (certificate.error() <= tolerance) {
      return Status.OPTIMAL;
    }
    return lastIteration ? Status.ITERATION_LIMIT : interruption();
  }

  /** Why the user wants no more work done, if they do. */
  public @Nullable Status interruption() {
    if (options.stopRequest().getAsBoolean()) {
      return Status.INTERRUPTED;
    }
    Duration elapsed = Duration.ofNanos(System.nanoTime() - start);
    return options.timeLimit().filter(limit -> elapsed.compareTo(limit) >= 0).isPresent()
        ? Status.TIME_LIMIT
        : null;
  }

  /** The figures of a solution, with the rounds and the time so far. */
  public Progress progress(int iteration, Certificate certificate) {
    return new Progress(
        iteration,
        meter.rounds(),
        (System.nanoTime() - start) / 1e9,
        certificate.objective(),
        certificate.gap(),
        certificate.primalResidual(),
        certificate.dualResidual());
  }

  /** A long history drops every other entry, so that the driver's memory stays flat. */
  private static void record(List<Progress> history, Progress progress, Options options) {
    if (history.size() == LONGEST_HISTORY) {
      List<Progress> kept =
          IntStream.range(0, LONGEST_HISTORY / 2).mapToObj(k -> history.get(2 * k)).toList();
      history.clear();
      history.addAll(kept);
    }
    history.add(progress);
    options.listener().ifPresent(listener -> listener.accept(progress));
  }
}
