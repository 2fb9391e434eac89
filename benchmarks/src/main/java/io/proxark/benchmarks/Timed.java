package io.proxark.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.function.Supplier;

/** The median time of some runs, with the last run's result. */
record Timed<T>(T result, double seconds) {
  static <T> Timed<T> of(int repeats, Supplier<T> work) {
    double[] seconds = new double[repeats];
    T result = null;
    for (int k = 0; k < repeats; k++) {
      System.gc();
      long start = System.nanoTime();
      result = work.get();
      seconds[k] = (System.nanoTime() - start) / 1e9;
    }
    Arrays.sort(seconds);
    return new Timed<>(requireNonNull(result), seconds[repeats / 2]);
  }
}
