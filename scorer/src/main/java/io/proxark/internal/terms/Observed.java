package io.proxark.internal.terms;

import java.util.Map;

/** What one pass over the data has shown of a column. */
public interface Observed {
  /** Whether missing cells are to be filled in. */
  boolean fills();

  /** Of its numbers, unweighted. */
  double mean();

  /** That of a sample. Only for {@link Variable.Use#ORDER}. */
  double deviation();

  double least();

  double greatest();

  /** Of its numbers within two limits, by R's default rule. Only for {@link Variable.Use#ORDER}. */
  double quantile(double share, double from, double to);

  /** Each with its number of rows, in their order. Only for {@link Variable.Use#LEVELS}. */
  Map<String, Long> levels();

  /** What stands in for a missing number; NaN if nothing does. */
  default double fill() {
    return fills() ? mean() : Double.NaN;
  }
}
