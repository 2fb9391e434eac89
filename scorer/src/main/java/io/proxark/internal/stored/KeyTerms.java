package io.proxark.internal.stored;

import static io.proxark.internal.check.Checks.require;

import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A key of a fitted model, but for its levels.
 *
 * @param terms their names, the intercept first
 * @param levels how many there are
 * @param strengths by term; infinite for a variance of zero
 * @param deviations by term, the standard deviation of its levels
 * @param correlations of the terms within each group: (1,2), (1,3), (2,3), and so on
 * @param dispersion that which the deviations were estimated with; NaN if they were not
 * @param uncertain whether each level has the standard deviations of its coefficients after them
 */
public record KeyTerms(
    String name,
    List<String> terms,
    long levels,
    double[] strengths,
    double[] deviations,
    double[] correlations,
    double dispersion,
    boolean uncertain)
    implements Serializable {
  public static final String INTERCEPT = "intercept";

  /** The strata of survival times, whose intercepts are not fitted but centre them. */
  public static KeyTerms ofStrata(String name, long levels) {
    return new KeyTerms(
        name,
        List.of(INTERCEPT),
        levels,
        new double[1],
        new double[] {Double.NaN},
        new double[0],
        Double.NaN,
        false);
  }

  /**
   * The names of a level's coefficients: the terms, and for a multinomial model each with each
   * class.
   */
  public List<String> coefficients(List<String> outputs) {
    return coefficients(terms, outputs);
  }

  /** The same for any terms. */
  public static List<String> coefficients(List<String> terms, List<String> outputs) {
    return outputs.size() <= 1
        ? terms
        : terms.stream().flatMap(term -> outputs.stream().map(name -> term + "_" + name)).toList();
  }

  /** The header of its levels' table. */
  public List<String> header(List<String> outputs) {
    List<String> own = coefficients(outputs);
    return Stream.of(
            Stream.of(name),
            own.stream(),
            own.stream().filter(any -> uncertain).map(column -> "sd_" + column))
        .flatMap(names -> names)
        .toList();
  }

  /**
   * Within a model's folder. Signs that a path could not hold, or that would hide it, are written
   * as %XX.
   */
  public String folder() {
    String safe =
        Pattern.compile("^[._]|[/\\\\:*?\"<>|%\\[\\]{}\\p{Cntrl}]")
            .matcher(name)
            .replaceAll(sign -> String.format(Locale.ROOT, "%%%02X", (int) sign.group().charAt(0)));
    return "by/" + (safe.isEmpty() ? "%" : safe);
  }

  /** Refuses a folder that has lost some of its files. */
  public void checkCount(String folder, long found) {
    require(
        found == levels,
        "{} holds {} levels, but the model has {}. Copy all of the model's folder",
        folder,
        found,
        levels);
  }
}
