package io.proxark.internal.apps;

import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.Iteration;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loop.SplittingRun;
import io.proxark.internal.round.BlockFiles;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Takes a model's shortcut until that is spent, and goes on from there with its block problem. */
final class ShortcutRun<T> implements Iteration<ModelRun.Reading<T>>, AutoCloseable {
  private static final String POINT = "point of the shortcut";

  /**
   * The work that a shortcut gets at first, in iterations of the splitting, which takes 30 to 300.
   */
  static final int FIRST_WORK = 10;

  /** It gets this much more for each digit of the gap that it gains; the splitting needs more. */
  private static final int WORK_PER_DIGIT = 4;

  private final Shortcut<T> shortcut;
  private final Function<Model.Statement<T>, ModelRun<T>> starter;
  private @Nullable ModelRun<T> splitting;
  private double firstGap = Double.NaN;
  private boolean spent;

  ShortcutRun(Shortcut<T> shortcut, Function<Model.Statement<T>, ModelRun<T>> starter) {
    this.shortcut = shortcut;
    this.starter = starter;
  }

  ModelRun.Solved<T> finish(Outcome<ModelRun.Reading<T>> outcome, Loop loop) {
    return splitting == null
        ? ModelRun.solved(outcome, shortcut.method(), new double[0], loop)
        : splitting.finish(outcome, loop);
  }

  @Override
  public void close() {
    shortcut.close();
    if (splitting != null) {
      splitting.close();
    }
  }

  private ModelRun<T> splitting() {
    if (splitting == null) {
      splitting = starter.apply(shortcut.rest());
    }
    return splitting;
  }

  @Override
  public Candidate<ModelRun.Reading<T>> advance(int steps) {
    if (splitting != null || spent) {
      return splitting().advance(steps);
    }
    Candidate<Supplier<T>> last = shortcut.step();
    for (int k = 1; k < steps; k++) {
      last = shortcut.step();
    }
    Supplier<T> solution = last.solution();
    Certificate certificate = last.certificate();
    double gap = Math.min(1, certificate.error());
    firstGap = Double.isNaN(firstGap) ? gap : firstGap;
    spent = !(shortcut.work() <= FIRST_WORK + WORK_PER_DIGIT * Math.log10(firstGap / gap));
    return new Candidate<>(
        new ModelRun.Reading<>(null, () -> new Candidate<>(solution.get(), certificate)),
        certificate);
  }

  @Override
  public boolean solutionsLast() {
    return false;
  }

  @Override
  public int defaultLimit() {
    return SplittingRun.DEFAULT_LIMIT;
  }

  @Override
  public void restart() {
    if (splitting == null) {
      shortcut.restart();
      spent = false;
    } else {
      splitting.restart();
    }
  }

  @Override
  public void save(Map<String, double[]> state, BlockFiles files) {
    if (splitting == null) {
      state.put(POINT, shortcut.point());
    } else {
      splitting.save(state, files);
    }
  }

  /** A checkpoint goes on with its own method. */
  @Override
  public void resume(Map<String, double[]> state, BlockFiles files) {
    double[] point = state.get(POINT);
    if (point == null) {
      splitting().resume(state, files);
    } else {
      shortcut.moveTo(point);
    }
  }
}
