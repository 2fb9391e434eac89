package io.proxark.ml;

import io.proxark.control.Progress;
import io.proxark.control.Status;
import io.proxark.internal.io.table.Advisor;
import io.proxark.internal.loop.Outcome;
import io.proxark.spi.InvalidInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a fit has to tell, in the words of Spark ML. It is logged, and kept with the certificate,
 * from which Python takes it.
 */
final class Warnings implements Advisor {
  private static final Logger LOG = LoggerFactory.getLogger("io.proxark.ml");

  /** Code that all interfaces share names the options of the command line in brackets only. */
  private static final Pattern OPTIONS = Pattern.compile(" \\(--[^)]*\\)");

  private static final Pattern LAMBDA = Pattern.compile("(?<=\\b(?:a|best) )lambda\\b");

  private final List<String> all = new ArrayList<>();

  private static String reworded(String text) {
    return LAMBDA.matcher(OPTIONS.matcher(text).replaceAll("")).replaceAll("regParam");
  }

  /** The result of a fit, whose error is reworded too. */
  static <T> T around(Supplier<T> fit) {
    try {
      return fit.get();
    } catch (InvalidInputException e) {
      String text = String.valueOf(e.getMessage());
      throw reworded(text).equals(text) ? e : new InvalidInputException(reworded(text));
    }
  }

  @Override
  public void note(String text) {
    LOG.info(reworded(text));
  }

  @Override
  public void warn(String text) {
    all.add(reworded(text));
    LOG.warn(reworded(text));
  }

  /** All that were given, once the fit has ended like this. That of its status comes last. */
  List<String> after(String uid, Outcome<?> outcome) {
    Progress last = outcome.last();
    if (outcome.status() != Status.OPTIMAL) {
      warn(
          String.format(
              Locale.ROOT,
              "%s ended with the status %s after %d iterations, so its model is not certified"
                  + " optimal: gap %.1e, primal residual %.1e, dual residual %.1e",
              uid,
              outcome.status(),
              last.iteration(),
              last.gap(),
              last.primalResidual(),
              last.dualResidual()));
    }
    return List.copyOf(all);
  }
}
