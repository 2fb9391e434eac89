package io.proxark.internal.loop;

import static java.util.Objects.requireNonNull;

import io.proxark.control.Progress;
import io.proxark.control.Status;
import io.proxark.internal.engine.StateLostException;
import io.proxark.internal.linalg.Vectors;
import io.proxark.spi.InvalidInputException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decides when the loop saves, and what it resumes from. A job may be a series of runs, such as a
 * path; a checkpoint then holds the figures of those that are over, and the state of the next.
 * Their solutions are written once each, so that none stays in memory.
 */
public final class Checkpoints {
  private static final String POSITION = "runs and iterations";

  /** The one before the newest stays, in case that is torn. */
  private static final int KEPT = 2;

  /** How a finished run ended, by its code plus 1. */
  private static final List<Status> ENDINGS =
      List.of(Status.UNBOUNDED, Status.ITERATION_LIMIT, Status.OPTIMAL);

  private final CheckpointStore store;
  private final Duration interval;
  private final Consumer<String> notes;

  /** For each finished run its status, its length and its {@link Progress}. */
  private final List<double[]> finished = new ArrayList<>();

  /** The checkpoints that could still be resumed from, newest first; null until they are needed. */
  private @Nullable Deque<Long> candidates;

  private @Nullable Map<String, double[]> loaded;
  private long resumedFrom = -1;
  private long nextNumber;
  private int recalled;

  /** Of the solutions in the store, though some runs may have to go on from theirs. */
  private final List<Integer> lengths = new ArrayList<>();

  private boolean unverified;
  private long lastSave = System.nanoTime();

  public Checkpoints(CheckpointStore store, Duration interval, Consumer<String> notes) {
    this.store = store;
    this.interval = interval;
    this.notes = notes;
  }

  void identify(String name, String value) {
    store.identify(name, value);
  }

  private Deque<Long> open() {
    if (candidates == null) {
      candidates = new ArrayDeque<>(store.numbers());
      nextNumber = candidates.isEmpty() ? 0 : candidates.getFirst() + 1;
      Map<String, double[]> state = loadNext(candidates);
      unverified = state != null && state.containsKey(CheckpointStore.UNVERIFIED);
      for (int k = 0; state != null && state.containsKey("run " + k); k++) {
        finished.add(requireNonNull(state.get("run " + k)));
        lengths.add((int) finished.get(k)[1]);
        double[] indices = state.remove("indices " + k);
        if (indices != null) { // Version 1 kept the solutions in the checkpoint itself.
          store
              .solutions()
              .write(
                  k,
                  Map.of(
                      "indices", indices, "values", requireNonNull(state.remove("values " + k))));
        }
      }
    }
    return candidates;
  }

  private @Nullable Map<String, double[]> loadNext(Deque<Long> numbers) {
    loaded = null;
    while (loaded == null && !numbers.isEmpty()) {
      resumedFrom = numbers.removeFirst();
      loaded = store.read(resumedFrom).orElse(null);
      if (loaded == null) {
        notes.accept("checkpoint " + resumedFrom + " is incomplete or damaged, and is passed over");
      }
    }
    return loaded;
  }

  /** A run that met a lower limit than this one is not final, and neither are those after it. */
  Optional<Outcome<double[]>> recall(int limit, Consumer<double[]> start) {
    open();
    if (recalled >= lengths.size()) {
      return Optional.empty();
    }
    Map<String, double[]> run;
    try {
      run = store.solutions().read(recalled);
    } catch (InvalidInputException torn) {
      notes.accept(
          "fit "
              + (recalled + 1)
              + " and those after it are done again: its file is missing or damaged");
      finished.subList(recalled, finished.size()).clear();
      lengths.clear();
      return Optional.empty();
    }

    double[] x =
        Vectors.with(
            new double[lengths.get(recalled)],
            Arrays.stream(requireNonNull(run.get("indices")))
                .mapToInt(index -> (int) index)
                .toArray(),
            requireNonNull(run.get("values")));
    start.accept(x);
    if (recalled < finished.size() && !unverified) {
      double[] f = finished.get(recalled);
      Status status = ENDINGS.get((int) f[0] + 1);
      Progress last = new Progress((int) f[2], (long) f[3], f[4], f[5], f[6], f[7], f[8]);
      if (status != Status.ITERATION_LIMIT || last.iteration() >= limit) {
        recalled++;
        return Optional.of(new Outcome<>(status, x, last, List.of(last)));
      }
    }
    finished.subList(recalled, finished.size()).clear();
    return Optional.empty();
  }

  /** An outcome that could go on, or that ends the series, is left out. */
  void remember(Outcome<double[]> outcome) {
    if (!ENDINGS.contains(outcome.status())) {
      return;
    }
    int[] support = Vectors.support(outcome.solution());
    double[] indices = Arrays.stream(support).asDoubleStream().toArray();
    store
        .solutions()
        .write(
            finished.size(),
            Map.of("indices", indices, "values", Vectors.select(outcome.solution(), support)));
    double[] head = {ENDINGS.indexOf(outcome.status()) - 1, outcome.solution().length};
    finished.add(Vectors.concat(head, Outcome.figures(outcome.last())));
    recalled++;
  }

  /** Returns the iterations that were done; 0 if no checkpoint is of this run. */
  int resume(Iteration<?> iteration) {
    Deque<Long> older = open();
    for (Map<String, double[]> state = loaded; state != null; state = loadNext(older)) {
      double[] position = requireNonNull(state.get(POSITION));
      if (position[0] > finished.size()) {
        return 0; // Its turn is still to come.
      } else if (position[0] < finished.size()) {
        break;
      }
      try {
        iteration.resume(state, store.blockFiles(resumedFrom));
        loaded = null;
        notes.accept(
            "resuming from checkpoint "
                + resumedFrom
                + ", after iteration "
                + (int) position[1]
                + (finished.isEmpty() ? "" : " of fit " + (finished.size() + 1)));
        return (int) position[1];
      } catch (InvalidInputException | StateLostException torn) {
        notes.accept("checkpoint " + resumedFrom + " is passed over: " + torn.getMessage());
        iteration.restart();
      }
    }
    loaded = null;
    return 0;
  }

  void forget() {
    open().clear();
    finished.clear();
    lengths.clear();
    loaded = null;
    recalled = 0;
  }

  boolean isDue() {
    return System.nanoTime() - lastSave >= interval.toNanos();
  }

  void save(Iteration<?> iteration, int done) {
    Map<String, double[]> state =
        new LinkedHashMap<>(Map.of(POSITION, new double[] {finished.size(), done}));
    for (int k = 0; k < finished.size(); k++) {
      state.put("run " + k, finished.get(k));
    }
    long number = nextNumber++;
    iteration.save(state, store.blockFiles(number));
    store.write(number, state);
    // A replay after a fault may read the files that this run resumed from, so those stay.
    store.numbers().stream().skip(KEPT).filter(old -> old != resumedFrom).forEach(store::delete);
    lastSave = System.nanoTime();
  }
}
