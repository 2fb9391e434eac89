package io.proxark.internal.keys;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Where the levels that the driver holds lie among the columns: after the features and before the
 * intercept, by key, level and term.
 *
 * @param first the column of the first of them
 * @param terms by key
 * @param held by key, the number of its levels that the driver holds
 * @param own the key whose other levels the blocks own
 */
public record Layout(int first, int[] terms, int[] held, int own) implements Serializable {
  public int keys() {
    return terms.length;
  }

  /** The first column of a key; past the last key, that of the intercept. */
  public int firstColumn(int key) {
    return first + IntStream.range(0, key).map(k -> terms[k] * held[k]).sum();
  }

  /** The number of columns of levels. */
  public int columns() {
    return firstColumn(keys()) - first;
  }

  /** With the features and the intercept. */
  public int width() {
    return firstColumn(keys()) + 1;
  }

  /** The number of a key's intercept among all terms; past the last key, the number of terms. */
  public int firstTerm(int key) {
    return Arrays.stream(terms, 0, key).sum();
  }

  /** For each column of levels, its term. */
  public int[] termsOfColumns() {
    return IntStream.range(0, keys())
        .flatMap(
            key -> {
              int before = firstTerm(key);
              return IntStream.range(0, terms[key] * held[key]).map(k -> before + k % terms[key]);
            })
        .toArray();
  }

  /** The entries, of one for each term, that belong to the key that the blocks own. */
  public double[] ofOwn(double[] byTerm) {
    return Arrays.copyOfRange(byTerm, firstTerm(own), firstTerm(own + 1));
  }

  /** The key of a column of levels. */
  int keyOf(int column) {
    int key = 0;
    for (int end = first + terms[0] * held[0]; column >= end; end += terms[key] * held[key]) {
      key++;
    }
    return key;
  }

  /** For each slot of the held levels, its variable. Slots go by column, and then by output. */
  public int[] variables(int outputs) {
    int width = width();
    return IntStream.range(0, columns() * outputs)
        .map(slot -> slot % outputs * width + first + slot / outputs)
        .toArray();
  }
}
