package io.proxark.internal.fit;

import static io.proxark.internal.check.Checks.require;

import io.proxark.internal.check.Checks;
import io.proxark.internal.check.Names;
import io.proxark.internal.data.Labels;
import io.proxark.internal.io.table.Advisor;
import io.proxark.internal.io.table.Roles;
import io.proxark.internal.loss.Binomial;
import io.proxark.internal.loss.Families;
import io.proxark.internal.loss.Family;
import io.proxark.internal.loss.Logistic;
import io.proxark.internal.model.TrainingData;
import io.proxark.internal.terms.Schema;
import io.proxark.spi.InvalidInputException;
import java.util.List;
import java.util.Optional;

/** Reads the settings that choose the loss. It refuses at once what needs no data to be wrong. */
record LossSettings(Settings settings) {
  private enum Ties {
    BRESLOW,
    EFRON
  }

  /** The option that sets a loss's parameter. */
  private record Parameter(Setting setting, Families owner, double fallback) {}

  private static final List<Parameter> PARAMETERS =
      List.of(
          new Parameter(Setting.HUBER_DELTA, Families.HUBER, 1),
          new Parameter(Setting.QUANTILE, Families.QUANTILE, 0.5),
          new Parameter(Setting.POWER, Families.TWEEDIE, 1.5),
          new Parameter(Setting.THETA, Families.NEGATIVE_BINOMIAL, 1));

  /** The logistic loss is the binomial one, for classes or for shares. */
  private Optional<Families> named() {
    return Optional.ofNullable(settings.text(Setting.LOSS))
        .map(Families::named)
        .map(kind -> kind == Families.BINOMIAL ? Families.LOGISTIC : kind);
  }

  Roles.Target target() {
    Family loss = family(named().orElse(Families.SQUARED));
    return named().isEmpty()
        ? Roles.Target.EITHER
        : loss.classifies() ? Roles.Target.CLASSES : Roles.Target.NUMBERS;
  }

  private Family family(Families kind) {
    double value = 1;
    for (Parameter parameter : PARAMETERS) {
      require(
          !settings.has(parameter.setting) || parameter.owner == kind,
          "{} has no meaning with the {} loss. Add --loss {}",
          parameter.setting.option(),
          Names.of(kind),
          Names.of(parameter.owner));
      if (parameter.owner == kind) {
        try {
          return kind.with(settings.number(parameter.setting, parameter.fallback));
        } catch (InvalidInputException outside) {
          throw Checks.invalid("{}: {}", parameter.setting.option(), outside.getMessage());
        }
      }
    }
    if (kind == Families.COX) {
      value =
          Names.choose("treatment of ties", settings.text(Setting.TIES, "efron"), Ties.values())
                  == Ties.EFRON
              ? 1
              : 0;
    }
    return kind.with(value);
  }

  /** As far as the roles of the columns tell. It refuses roles that do not suit it. */
  Family before(Schema outline) {
    Schema.Sides sides = outline.sides();
    boolean times = sides.event() != null && !settings.has(Setting.EVENT);
    Families kind =
        named()
            .orElse(
                times
                    ? Families.COX
                    : outline.source().trials() ? Families.LOGISTIC : Families.SQUARED);
    Family loss = family(kind);
    require(
        !outline.source().trials() || kind == Families.LOGISTIC,
        "cbind counts trials for the logistic loss, and not for {}",
        Names.of(kind));
    require(
        !times || loss.link().hasSurvival(),
        "Surv is for the cox and the weibull loss, and not for {}",
        Names.of(kind));
    require(
        kind == Families.COX
            || !(settings.has(Setting.TIES)
                || sides.stratum() != null
                || (sides.event() != null && kind != Families.WEIBULL)),
        kind == Families.WEIBULL
            ? "the weibull loss has no ties and no strata. Write the stratum as a term, or use"
                + " --loss cox"
            : "--event, --ties and --strata have no meaning without --loss cox");
    require(
        sides.event() != null || !loss.link().hasSurvival(),
        "the {} loss needs --event, the column that is 1 where the event happened and 0 where it"
            + " did not; or Surv(time, event) in a formula",
        Names.of(kind));
    require(
        sides.start() == null || kind == Families.COX, "only the cox loss takes rows with a start");
    require(
        outline.keys().isEmpty() || !loss.link().hasSurvival(),
        "the {} loss takes no --by, and no random or absorbed effects. With the cox loss, --strata"
            + " gives each level its own baseline hazard",
        Names.of(kind));
    return loss;
  }

  /** With no loss named, a label of words gets a classifier. Labels from 0 to 1 may be shares. */
  Family after(Schema schema, boolean words, TrainingData data, Advisor advisor) {
    Family loss = before(schema);
    Labels labels = data.summary().labels();
    int classes = labels.counts().size();
    if (schema.source().trials()) {
      return new Binomial(settings.has(Setting.WEIGHT) ? 0 : 1);
    } else if (loss instanceof Logistic) {
      boolean fractions = labels.counts().keySet().stream().anyMatch(label -> label % 1 != 0);
      return Binomial.admits(labels)
              && (classes > 2 || (fractions && schema.source().formula() != null))
          ? new Binomial(1)
          : loss;
    } else if (named().isEmpty() && words && !loss.link().hasSurvival()) {
      Families chosen = classes > 2 ? Families.MULTINOMIAL : Families.LOGISTIC;
      advisor.note(
          "the label holds words, in "
              + classes
              + " classes, so the loss is "
              + Names.of(chosen)
              + "; --loss names another");
      return family(chosen);
    } else if (named().isEmpty() && classes == 2 && loss.isQuadratic()) {
      advisor.note(
          "the label takes two values, and is fitted as a number; --loss logistic fits them as"
              + " classes");
    }
    return loss;
  }

  boolean estimatesTheta() {
    return named().equals(Optional.of(Families.NEGATIVE_BINOMIAL))
        && settings.has(Setting.FORMULA)
        && !settings.has(Setting.THETA);
  }
}
