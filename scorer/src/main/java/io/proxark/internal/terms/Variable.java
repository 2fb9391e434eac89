package io.proxark.internal.terms;

import io.proxark.internal.syntax.Node;
import java.util.function.Function;

/**
 * A term of one column, before the data is seen.
 *
 * @param asked whether the user chose its use, which is then not questioned
 */
public record Variable(
    String label, String column, Use use, boolean asked, Function<Observed, Term> learner) {

  /** What has to be known of the column. */
  public enum Use {
    NUMBERS,
    /** Its quantiles too. */
    ORDER,
    LEVELS,
    /** Nothing, since its text is hashed. */
    TEXT
  }

  /** Where the calls of a formula find their columns. */
  public interface Scope {
    /** The column that an expression names or computes. */
    String column(Node expression);

    /** The same, for one that must hold numbers. */
    String numbers(Node expression);
  }
}
