package io.proxark.internal.stored;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a prediction: itself, the probabilities or the score of a classifier, and the
 * chance of lasting beyond each of some times.
 *
 * @param scale of Weibull times
 */
public record Outputs(
    Link link, List<String> classes, double scale, double[] times, Baselines baselines)
    implements Serializable {

  /** The baselines are asked for only if they are needed. */
  public static Outputs of(StoredModel model, double[] times, Supplier<Baselines> baselines) {
    require(
        times.length == 0 || model.link().hasSurvival(),
        "times are for the cox and the weibull loss, and this model has the {} loss",
        model.loss());
    double[] distinct = Arrays.stream(Checks.finite("the times", times)).distinct().toArray();
    return new Outputs(
        model.link(),
        model.classes(),
        model.parameter(),
        distinct,
        times.length > 0 && model.link() == Link.HAZARD ? baselines.get() : new Baselines(null));
  }

  public List<String> header() {
    Stream<String> more =
        link.hasProbabilities()
            ? classes.stream().map(name -> "probability_" + name)
            : link.classifies()
                ? Stream.of("score")
                : Arrays.stream(times).mapToObj(time -> "survival_" + Checks.plain(time));
    return Stream.concat(Stream.of("prediction"), more).toList();
  }

  /**
   * A class is text, and all else is a number. A row whose η is NaN has only nulls.
   *
   * @param stratum empty for a model without strata; null if the model does not know the row's
   */
  public @Nullable Object[] cells(double[] eta, @Nullable String stratum) {
    int more = link.hasProbabilities() ? classes.size() : link.classifies() ? 1 : times.length;
    @Nullable Object[] cells = new Object[1 + more];
    if (Double.isNaN(eta[0])) {
      return cells;
    }
    cells[0] = link.classifies() ? classes.get(Link.classOf(eta)) : (Object) link.mean(eta[0]);
    double[] scores = link.hasProbabilities() ? Link.probabilities(eta) : eta;
    for (int k = 0; k < more; k++) {
      cells[1 + k] = link.classifies() ? (Double) scores[k] : survival(eta[0], stratum, times[k]);
    }
    return cells;
  }

  /** exp(−H·exp(η)) by Cox, and exp(−(t/exp(η))^(1/σ)) by Weibull. Null without a baseline. */
  private @Nullable Double survival(double eta, @Nullable String stratum, double time) {
    if (stratum == null || (link == Link.HAZARD && !baselines.knows(stratum))) {
      return null;
    }
    double logHazard =
        link == Link.HAZARD
            ? Math.log(baselines.hazard(stratum, time)) + eta
            : (Math.log(Math.max(time, 0)) - eta) / scale;
    return Math.exp(-Math.exp(logHazard));
  }
}
