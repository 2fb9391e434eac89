package io.proxark.internal.apps;

import static java.util.Objects.requireNonNull;

import io.proxark.internal.loop.Candidate;
import io.proxark.internal.loop.Certificate;
import io.proxark.internal.loop.HandOver;
import io.proxark.internal.loop.Iteration;
import io.proxark.internal.loop.Loop;
import io.proxark.internal.loop.Outcome;
import io.proxark.internal.loop.SplittingRun;
import io.proxark.internal.round.BlockFiles;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A model's shortcut as a run, which is spent once it has worked too long for what it gained. */
final class ShortcutRun<T> implements Iteration<ModelRun.Reading<T>> {
  private static final String POINT = "point of the shortcut";

  /**
   * The work that a shortcut gets at first, in iterations of the splitting, which takes 30 to 300.
   */
  static final int FIRST_WORK = 10;

  /** It gets this much more for each digit of the gap that it gains; the splitting needs more. */
  private static final int WORK_PER_DIGIT = 4;

  private final Shortcut<T> shortcut;
  private @Nullable ModelRun<T> splitting;
  private double firstGap = Double.NaN;
  private boolean spent;

  ShortcutRun(Shortcut<T> shortcut) {
    this.shortcut = shortcut;
  }

  /** Goes on with the model's block problem, if the shortcut does not finish. */
  ModelRun.Solved<T> solve(Function<Model.Statement<T>, ModelRun<T>> starter, Loop loop) {
    try (shortcut) {
      loop.identify("blocks", shortcut.blocks());
      Outcome<ModelRun.Reading<T>> outcome =
          loop.run(
              new HandOver<>(this) {
                @Override
                protected boolean isSpent() {
                  return spent;
                }

                @Override
                protected ModelRun<T> second() {
                  splitting = starter.apply(shortcut.rest());
                  return splitting;
                }

                @Override
                protected boolean isOfSecond(Map<String, double[]> state) {
                  return !state.containsKey(POINT);
                }
              });
      return splitting == null
          ? ModelRun.solved(outcome, shortcut.method(), new double[0], loop)
          : splitting.finish(outcome, loop);
    } finally {
      if (splitting != null) {
        splitting.close();
      }
    }
  }

  @Override
  public Candidate<ModelRun.Reading<T>> advance(int steps) {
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
    shortcut.restart();
    spent = false;
  }

  @Override
  public void save(Map<String, double[]> state, BlockFiles files) {
    state.put(POINT, shortcut.point());
  }

  @Override
  public void resume(Map<String, double[]> state, BlockFiles files) {
    shortcut.moveTo(requireNonNull(state.get(POINT)));
  }
}
