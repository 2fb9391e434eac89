package io.proxark.internal.objective;

import io.proxark.internal.keys.LevelTable;
import io.proxark.internal.linalg.Vectors;
import io.proxark.internal.stored.KeyTerms;
import io.proxark.internal.terms.Key;
import java.util.List;
import java.util.function.Function;

/**
 * What is reported of a model's keys. The lists go by key.
 *
 * @param origin of the strengths, in words; empty if the keys have none
 */
public record KeyReport(
    List<Key> keys, List<KeyTerms> terms, List<LevelTable> extremes, String origin) {
  public static final KeyReport NONE = new KeyReport(List.of(), List.of(), List.of(), "");

  /** Those that have fitted coefficients, and so something to show. */
  public List<KeyTerms> fitted() {
    return extremes.isEmpty() ? List.of() : terms;
  }

  /** A figure of each term of all keys. */
  public double[] all(Function<KeyTerms, double[]> figures) {
    return terms.stream().map(figures).reduce(new double[0], Vectors::concat);
  }
}
